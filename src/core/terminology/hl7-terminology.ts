import { closeSync, openSync, readSync } from 'node:fs';
import { readDistilled } from '../../fhir/definitions.js';
import { ownEntry, type Resource, type JsonObject } from '../../fhir/json.js';
import { perRelease } from '../../fhir/per-release.js';
import { FHIR_VERSIONS, type FhirRelease } from '../../fhir/release.js';
import { installedPath } from '../../installation.js';
import { readTarget } from '../binding/graph/targets.js';
import type { CodeSet } from './code-set.js';
import { CodeSystem } from './code-system.js';
import { Expander } from './expander.js';
import type { TerminologyType } from './lookup.js';

/** `source` numbers the package: the FHIR core, HL7's extensions, then HL7 Terminology. */
type Edition = [start: number, length: number, source: number, version: string];

const CORE = 0;

const sources = new WeakMap<JsonObject, number>();

/** Whether a value set or a code system is one that ships with Canonry. */
export const isShipped = (resource: JsonObject): boolean => sources.has(resource);

function read([start, length, source]: Edition): Resource {
  const bytes = Buffer.allocUnsafe(length);
  const file = openSync(installedPath('dist', 'definitions', 'terminology.pack'), 'r');
  try {
    readSync(file, bytes, 0, length, start);
  } finally {
    closeSync(file);
  }
  const resource = JSON.parse(bytes.toString()) as Resource;
  sources.set(resource, source);
  return resource;
}

/** The value sets and code systems that ship for one FHIR version. Each is read when it is needed. */
class Hl7Terminology {
  private readonly index;
  private readonly loaded = new Map<string, Resource>();

  constructor(private readonly fhir: FhirRelease) {
    this.index = readDistilled(fhir, 'terminology') as Record<string, Record<string, Edition[]>>;
  }

  /**
   * With no version, the edition of the FHIR core goes first, since it never changes. What one of
   * HL7's own value sets names is taken from its own package, in whichever version that has it.
   */
  find = (type: TerminologyType, canonical: string, from?: JsonObject): Resource | undefined => {
    const byUrl = this.index[type] ?? {};
    // Some of R4's code systems have a "|" in their url.
    const { url, version = '*' } = ownEntry(byUrl, canonical)
      ? { url: canonical }
      : readTarget(canonical);
    const editions = ownEntry(byUrl, url) ?? [];
    const [first] = editions;
    const home = from && sources.get(from);
    if (home !== undefined) {
      const own = home === CORE ? undefined : editions.find(([, , source]) => source === home);
      return own ? this.load(own) : this.load(first, editions.at(-1));
    }
    if (version === '*') return this.load(first, editions.at(-1));
    const isCore = version === FHIR_VERSIONS[this.fhir];
    return this.load(editions.find((it) => it[3] === version || (isCore && it[2] === CORE)));
  };

  private load(edition: Edition | undefined, latest = edition): Resource | undefined {
    if (edition === undefined) return undefined;
    const key = `${edition[0]} ${latest?.[0] ?? ''}`;
    let resource = this.loaded.get(key);
    if (resource === undefined) {
      this.loaded.set(key, (resource = read(edition)));
      if (latest !== edition) CodeSystem.laterEditions.set(resource, () => this.load(latest));
    }
    return resource;
  }
}

export const hl7TerminologyOf = perRelease((fhir) => new Hl7Terminology(fhir).find);

/** Definitions name HL7's value sets in the version of whichever package they were built with. */
export const hl7ValueSetOf = (canonical: string, fhir: FhirRelease): Resource | undefined =>
  hl7TerminologyOf(fhir)('ValueSet', readTarget(canonical).url);

const oidsOf = perRelease((fhir) => readDistilled(fhir, 'system-oids') as Record<string, string>);

/** For `urn:oid:…`, the url that HL7 has given that code system. */
export const hl7SystemForOid = (uri: string, fhir: FhirRelease): string | undefined =>
  uri.startsWith('urn:oid:') ? ownEntry(oidsOf(fhir), uri) : undefined;

const expanderOf = perRelease((fhir) => new Expander(hl7TerminologyOf(fhir)));
const expansions = perRelease(() => new Map<string, CodeSet>());

export function hl7CodesOf(valueSet: string, fhir: FhirRelease): CodeSet {
  let codes = expansions(fhir).get(valueSet);
  if (codes === undefined) {
    const resource = hl7ValueSetOf(valueSet, fhir);
    codes = resource ? expanderOf(fhir).codesOf(resource) : expanderOf(fhir).expand(valueSet);
    if (resource) expansions(fhir).set(valueSet, codes);
  }
  return codes;
}
