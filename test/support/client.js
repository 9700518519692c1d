/** A caller of a test server. A path is under the FHIR base, unless it begins with `/` or `http`. */
export class Client {
  constructor(address, token, fhir = 'r4') {
    Object.assign(this, { address, token, fhir });
  }

  /** The same caller, on another FHIR release. */
  on(fhir) {
    return new Client(this.address, this.token, fhir);
  }

  async request(method, path, body, headers = {}) {
    const isBytes = typeof body === 'string' || Buffer.isBuffer(body) || body instanceof FormData;
    const url = path.startsWith('http')
      ? path
      : this.address + (path.startsWith('/') ? path : `/fhir/${this.fhir}/${path}`);
    const response = await fetch(url, {
      method,
      headers: {
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...(body !== undefined &&
          !(body instanceof FormData) && { 'content-type': 'application/fhir+json' }),
        ...headers,
      },
      body: body === undefined || isBytes ? body : JSON.stringify(body),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const isJson =
      text !== '' && /^application\/(fhir\+)?json/.test(response.headers.get('content-type'));
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      bytes,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  get(path, query = {}, headers = {}) {
    const search = new URLSearchParams(query).toString();
    return this.request('GET', search === '' ? path : `${path}?${search}`, undefined, headers);
  }

  post(path, body, headers) {
    return this.request('POST', path, body, headers);
  }

  put(path, body, headers) {
    return this.request('PUT', path, body, headers);
  }

  delete(path, headers) {
    return this.request('DELETE', path, undefined, headers);
  }

  /** Creates a resource, and throws if that is refused. Gives it as stored. */
  async create(resource) {
    const { status, body, text } = await this.post(resource.resourceType, resource);
    if (status !== 201) throw new Error(`Creating gave ${status}: ${text}`);
    return body;
  }

  resolve(canonical, query = {}) {
    return this.get('$resolve', { canonical, ...query });
  }

  /** Posts an operation on a resource, with `{name: value or values}` as its Parameters. */
  operate({ resourceType, id }, operation, input = {}, headers = {}) {
    const parameter = Object.entries(input).flatMap(([name, values]) =>
      [values].flat().map((value) => ({
        name,
        [typeof value === 'boolean' ? 'valueBoolean' : 'valueString']: value,
      })),
    );
    return this.post(
      `${resourceType}/${id}/$${operation}`,
      { resourceType: 'Parameters', ...(parameter.length > 0 && { parameter }) },
      headers,
    );
  }

  /** Gives `{data, errors}`. */
  async graphql(query, variables) {
    return (
      await this.post('/graphql', { query, variables }, { 'content-type': 'application/json' })
    ).body;
  }

  /** Gives `data`, and throws if there are errors. */
  async data(query, variables) {
    const { data, errors } = await this.graphql(query, variables);
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  }
}
