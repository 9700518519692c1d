import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { isByName } from '../../../../core/binding/graph/edge.js';
import type { ProgramTerminology } from '../../../../core/evaluation/program.js';
import { hl7TerminologyOf } from '../../../../core/terminology/hl7-terminology.js';
import {
  isTerminologyType,
  partsOf,
  type TerminologyType,
} from '../../../../core/terminology/lookup.js';
import { sha256 } from '../../../../fhir/digest.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import { jsonBytes, type JsonObject } from '../../../../fhir/json.js';

/** One of HL7's own has its body at hand. A stored one is read when the program is loaded. */
export type BoundTerminology = Omit<ProgramTerminology, 'body'> & {
  holder: StoredResource | Buffer;
};

/** HL7's own never change, and some are large. */
const hl7Bodies = new WeakMap<JsonObject, { id: string; body: Buffer }>();

function serialized(resource: JsonObject): { id: string; body: Buffer } {
  let known = hl7Bodies.get(resource);
  if (known === undefined) {
    const body = jsonBytes(resource);
    hl7Bodies.set(resource, (known = { id: sha256(body), body }));
  }
  return known;
}

/** Lays out the value sets and code systems that the binder has chosen, with those that they are composed of. */
export class TerminologyGatherer {
  private readonly gathered = new Map<string, BoundTerminology>();

  constructor(private readonly bindings: Bindings<Dependency>) {}

  get all(): BoundTerminology[] {
    return [...this.gathered.values()];
  }

  /** The ids of what a Library's CQL declares, by canonical. */
  declaredIn(library: StoredResource): Record<string, string> {
    return this.idsOf(this.bindings.of(library).filter((it) => it.cql && !isByName(it)));
  }

  private idsOf(bindings: readonly Dependency[]): Record<string, string> {
    const firsts = [...groupedBy(bindings, ({ target }) => target).values()].flatMap(
      ([first]) => first ?? [],
    );
    return Object.fromEntries(
      firsts.flatMap(({ target, artifact, form, status }) => {
        const type = form === 'uri' ? 'CodeSystem' : 'ValueSet';
        const id = artifact
          ? this.stored(artifact)
          : status === 'external' && this.ofHl7(type, target);
        return id ? [[target, id]] : [];
      }),
    );
  }

  private stored(holder: StoredResource): string | undefined {
    if (!isTerminologyType(holder.type)) return undefined;
    const parts = this.bindings
      .of(holder)
      .filter(({ path }) => /^ValueSet\.(contained\[\d+\]\.)?compose\./.test(path));
    return this.add(holder.digest, holder, () => this.idsOf(parts));
  }

  private ofHl7(type: TerminologyType, canonical: string, from?: JsonObject): string | undefined {
    const found = hl7TerminologyOf('r4')(type, canonical, from);
    if (found === undefined) return undefined;
    const { id, body } = serialized(found);
    return this.add(id, body, () =>
      Object.fromEntries(
        partsOf(found).flatMap(([partType, named]) => {
          const id = this.ofHl7(partType, named, found);
          return id ? [[named, id]] : [];
        }),
      ),
    );
  }

  /** It is listed before its parts are, since value sets may include one another. */
  private add(
    id: string,
    holder: BoundTerminology['holder'],
    parts: () => Record<string, string>,
  ): string {
    if (this.gathered.has(id)) return id;
    const entry = { id, holder, terminology: {} };
    this.gathered.set(id, entry);
    entry.terminology = parts();
    return id;
  }
}
