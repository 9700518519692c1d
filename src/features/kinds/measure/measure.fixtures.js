export const coded = (code) => ({ coding: [{ code }] });

export const naming = (expression, language = 'text/cql-identifier') => ({
  criteria: { language, expression },
});

/** Each population's criterion is named after its code. */
export const groupOf = (...codes) => ({
  population: codes.map((code) => ({ code: coded(code), ...naming(code) })),
});

export const measureOf = (scoring, ...group) => ({
  resourceType: 'Measure',
  scoring: coded(scoring),
  group,
});
