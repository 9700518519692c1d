// Writes the list that src/core/binding/matching/externals.ts reads.

/** The urls of the code systems that HL7 has registered, such as LOINC's and SNOMED CT's. */
export function distillOutsideSystems(namingSystems) {
  const urls = namingSystems
    .filter(({ kind }) => kind === 'codesystem')
    .flatMap(({ uniqueId = [] }) => uniqueId)
    .flatMap(({ type, value }) => ({ uri: [value], oid: [`urn:oid:${value}`] })[type] ?? []);
  return [...new Set(urls)].sort();
}
