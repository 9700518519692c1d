// With no validatorUrl, the page would send this server's address to an outside validator.
SwaggerUIBundle({ url: 'docs/openapi.json', dom_id: '#api', validatorUrl: null, filter: true });
