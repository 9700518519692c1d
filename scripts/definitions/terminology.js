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

/** These are mostly SNOMED CT's and the ADA's content, which has terms of its own. */
const isLicensed = ({ url }) => /snomed-intl-gps$|\/snodent$/.test(url);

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
      resources
        .filter((it) => hasContent(it) && !isLicensed(it))
        .map((resource) => ({ resource, from })),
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

// A few of HL7's tables carry the OID of another body's code system, which is rightly named by it.
const HL7_OID = /^urn:oid:2\.16\.840\.1\.113883\.(4\.642|5|12|18)\./;

/** By `urn:oid:…`, the url of each of HL7's code systems. */
export function distillSystemOids(resources) {
  const systems = resources.filter((it) => it.resourceType === 'CodeSystem' && it.concept);
  const urls = new Set(systems.map(({ url }) => url));
  return Object.fromEntries(
    systems.flatMap(({ url, identifier = [] }) =>
      [identifier]
        .flat()
        .filter(({ value = '' }) => HL7_OID.test(value) && !urls.has(value))
        .map(({ value }) => [value, url]),
    ),
  );
}
