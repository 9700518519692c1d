// Value sets and code systems with only what decides membership.

const HIERARCHY_PROPERTIES = new Set(['parent', 'child', 'subsumedBy']);
const withoutVersion = (canonical) => canonical.split('|')[0];

function strippedConcept({ code, concept, property = [] }) {
  const links = property.filter((it) => HIERARCHY_PROPERTIES.has(it.code));
  return {
    code,
    concept: concept?.map(strippedConcept),
    property: links.length > 0 ? links : undefined,
  };
}

const strippedRule = ({ system, concept, filter, valueSet }) => ({
  system,
  concept: concept?.map(({ code }) => ({ code })),
  filter,
  valueSet,
});

function stripped({ resourceType, compose, content, caseSensitive, concept }) {
  if (resourceType === 'CodeSystem') {
    if (content !== 'complete' || concept === undefined) return undefined;
    return { resourceType, content, caseSensitive, concept: concept.map(strippedConcept) };
  }
  if (compose === undefined) return undefined;
  const { include, exclude } = compose;
  return {
    resourceType,
    compose: { include: include.map(strippedRule), exclude: exclude?.map(strippedRule) },
  };
}

function indexed(resources) {
  const index = { ValueSet: {}, CodeSystem: {} };
  for (const resource of resources) {
    index[resource.resourceType][resource.url] ??= stripped(resource);
  }
  return index;
}

function boundValueSets(definitions) {
  const urls = [];
  JSON.stringify(definitions, (name, value) => {
    if (name === 'valueSet' && typeof value === 'string') urls.push(withoutVersion(value));
    return value;
  });
  return urls;
}

/** All of `whole`, and as much of `whereBound` as the required bindings in `boundBy` reach. */
export function distillTerminology({ whole, whereBound, boundBy }) {
  const index = indexed(whole);
  const spare = indexed(whereBound);
  const reached = new Set(boundValueSets(boundBy));
  for (const url of reached) {
    const { include = [], exclude = [] } =
      (index.ValueSet[url] ??= spare.ValueSet[url])?.compose ?? {};
    for (const { system, concept, valueSet = [] } of [...include, ...exclude]) {
      if (system && !concept) index.CodeSystem[system] ??= spare.CodeSystem[system];
      for (const imported of valueSet) reached.add(withoutVersion(imported));
    }
  }
  return index;
}
