// Writes the files that src/core/terminology/hl7-terminology.ts reads: value sets and code systems
// without their prose, one after another in one file, and for each FHIR version an index into it.

const IDENTITY = ['resourceType', 'url', 'version', 'name', 'title', 'status', 'language'];
const KEPT = {
  ValueSet: [...IDENTITY, 'compose'],
  CodeSystem: [
    ...IDENTITY,
    ...['caseSensitive', 'hierarchyMeaning', 'compositional', 'content', 'supplements'],
    ...['filter', 'property', 'concept'],
  ],
};
const DROPPED_AT_ANY_DEPTH = new Set(['extension', 'id', 'description']);

function stripped(resource) {
  const kept = KEPT[resource.resourceType].map((name) => [name, resource[name]]);
  return JSON.stringify(Object.fromEntries(kept), (name, value) =>
    DROPPED_AT_ANY_DEPTH.has(name) || name.startsWith('_') ? undefined : value,
  );
}

/** A mere registration of a code system, such as SNOMED CT's, says nothing about its codes. */
const hasContent = ({ compose, concept }) => compose !== undefined || concept !== undefined;

const isWhole = ({ content = 'complete' }) => content === 'complete';

export class TerminologyPack {
  #bodies = [];
  #places = new Map();
  #length = 0;

  get bytes() {
    return Buffer.concat(this.#bodies);
  }

  /** Each url's editions, in the order of the packages, as `[start, length, package, version]`. */
  indexOf(packages) {
    const index = { ValueSet: {}, CodeSystem: {} };
    const all = packages.flatMap((resources, from) =>
      resources.filter(hasContent).map((resource) => ({ resource, from })),
    );
    for (const { resource, from } of all.toSorted(
      (a, b) => isWhole(b.resource) - isWhole(a.resource),
    )) {
      const { resourceType, url, version = '' } = resource;
      (index[resourceType][url] ??= []).push([...this.#placeOf(resource), from, version]);
    }
    return index;
  }

  #placeOf(resource) {
    if (!this.#places.has(resource)) {
      const body = Buffer.from(stripped(resource));
      this.#places.set(resource, [this.#length, body.length]);
      this.#bodies.push(body);
      this.#length += body.length;
    }
    return this.#places.get(resource);
  }
}

/** By the path of an element, the value set that the base specification binds it to as extensible. */
export function distillExtensibleBindings(structureDefinitions) {
  const elements = structureDefinitions
    .filter(({ derivation, kind }) => derivation !== 'constraint' && kind !== 'logical')
    .flatMap(({ snapshot }) => snapshot.element)
    .filter(({ binding }) => binding?.strength === 'extensible' && binding.valueSet);
  return Object.fromEntries(
    elements.map(({ path, binding }) => [path.replace('[x]', ''), binding.valueSet]),
  );
}
