// Writes the index that src/fhir/definitions.ts reads.

const extensionOf = (element, name) => element.extension?.find(({ url }) => url.endsWith(name));

function typeCodes(element, definition) {
  // The packages give ids a FHIRPath type, and disagree on the FHIR type behind it.
  if (element.path.endsWith('.id') && element.type[0].code.includes('/')) {
    return [
      element.path === `${definition.type}.id` && definition.kind === 'resource' ? 'id' : 'string',
    ];
  }
  const codes = element.type.map((type) => {
    const fhirType = extensionOf(type, 'structuredefinition-fhir-type');
    return fhirType?.valueUrl ?? fhirType?.valueUri ?? type.code;
  });
  return [...new Set(codes)];
}

function addStructures(structures, definition) {
  const [root, ...elements] = definition.snapshot.element;
  const parentOf = ({ path }) => path.slice(0, path.lastIndexOf('.'));
  const parents = new Set(elements.map(parentOf));
  structures[root.path] = [];
  for (const element of elements) {
    const name = element.path.split('.').at(-1);
    const inlineType =
      element.contentReference?.split('#')[1] ?? (parents.has(element.path) ? element.path : null);
    (structures[parentOf(element)] ??= []).push({
      name: name.replace('[x]', ''),
      types: inlineType ? [inlineType] : typeCodes(element, definition),
      ...(name.endsWith('[x]') && { choice: true }),
      ...(element.min > 0 && { required: true }),
      ...(!['0', '1'].includes(element.base?.max ?? element.max) && { list: true }),
      ...(element.representation?.includes('xmlAttr') && { attribute: true }),
      ...(element.isSummary && { summary: true }),
      ...(element.isModifier && { modifier: true }),
      short: element.short,
    });
  }
}

function isCanonical({ type, snapshot }) {
  const element = (name) => snapshot.element.find(({ path }) => path === `${type}.${name}`);
  const isPublished = element('status')?.binding?.valueSet?.includes('/publication-status');
  // Before R5, NamingSystem is listed among the canonical types although it has no url.
  return Boolean(isPublished && (element('url') || type === 'NamingSystem'));
}

export function distillStructures(structureDefinitions) {
  const index = { primitives: {}, resources: {}, structures: {} };
  for (const definition of structureDefinitions) {
    if (definition.derivation === 'constraint' || definition.kind === 'logical') continue;
    if (definition.kind === 'primitive-type') {
      const value = definition.snapshot.element.find(({ path }) => path.endsWith('.value'));
      index.primitives[definition.type] = {
        pattern: extensionOf(value.type[0], '/regex')?.valueString,
      };
      continue;
    }
    addStructures(index.structures, definition);
    if (definition.kind === 'resource' && !definition.abstract) {
      index.resources[definition.type] = { canonical: isCanonical(definition) };
    }
  }
  return index;
}
