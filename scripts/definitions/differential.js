const CHECKED = /^(id|path|sliceName|slicing|min|max|maxLength|(fixed|pattern|m..Value)[A-Z].*)$/;

const strippedElement = (element) => ({
  ...Object.fromEntries(Object.entries(element).filter(([name]) => CHECKED.test(name))),
  type: element.type?.map(({ code, profile, targetProfile }) => ({ code, profile, targetProfile })),
  constraint: element.constraint?.map(({ key, severity, human, expression }) => ({
    key,
    severity,
    human,
    expression,
  })),
  binding: ['required', 'extensible'].includes(element.binding?.strength)
    ? { strength: element.binding.strength, valueSet: element.binding.valueSet }
    : undefined,
  mustSupport: element.mustSupport || undefined,
  isModifier: element.isModifier || undefined,
});

/** A StructureDefinition with no snapshot and no prose: only what validation reads. */
export const strippedDefinition = (definition) => ({
  resourceType: 'StructureDefinition',
  url: definition.url,
  version: definition.version,
  type: definition.type,
  baseDefinition: definition.baseDefinition,
  context: definition.context?.map(({ type, expression }) => ({ type, expression })),
  contextInvariant: definition.contextInvariant,
  differential: { element: definition.differential.element.map(strippedElement) },
});
