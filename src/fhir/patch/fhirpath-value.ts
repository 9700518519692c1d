import type { Definitions, Member } from '../definitions.js';
import { quoted } from '../finding.js';
import { isResource, type JsonObject } from '../json.js';
import { jsonTypeOf } from '../primitives.js';
import { labelOf } from '../release.js';
import { occurrencesOf, setOccurrences, type Occurrence } from '../xml/occurrences.js';
import { partsOf } from './fhirpath-operations.js';
import { InapplicablePatch, MalformedPatch } from './refusals.js';

const PARAMETER = 'Parameters.parameter';
const KEYS_BESIDE_THE_VALUE = new Set(['name', '_name', 'id', 'extension']);

/** The members that a name can mean: one, or for a choice named without its type, one a type. */
export function membersNamed(definitions: Definitions, type: string, name: string): Member[] {
  const { members } = definitions.structureOf(type);
  const exact = members.get(name);
  if (exact !== undefined) return [exact];
  const choices = [...members.values()].filter(
    ({ element }) => element.name === name.replace('[x]', ''),
  );
  if (choices.length > 0) return choices;
  throw new InapplicablePatch(
    `${type} has no element ${quoted(name)} in FHIR ${labelOf(definitions.fhir)}.`,
  );
}

/** Turns the `value` part of an operation into an element. */
export class ValueReader {
  constructor(private readonly definitions: Definitions) {}

  /** Reads the part as one of the members that could take it. */
  read(part: JsonObject, candidates: Member[]): { member: Member; occurrence: Occurrence } {
    const given = this.carrierIn(part);
    const member = this.memberFor(given, candidates);
    if (given.name === 'part') {
      const object: JsonObject = {};
      for (const inner of partsOf(part)) this.add(object, member.type, inner.name, inner);
      return { member, occurrence: { value: object } };
    }
    const [occurrence, second] = occurrencesOf(part, given);
    if (second !== undefined || (occurrence?.value ?? occurrence?.extras) === undefined) {
      throw new MalformedPatch(`${given.name} must be one value.`);
    }
    if (given.name === 'resource' && !isResource(part.resource)) {
      throw new MalformedPatch('"resource" must be an object with a resourceType.');
    }
    return { member, occurrence: { ...occurrence } };
  }

  /** Gives an object one more element. */
  add(owner: JsonObject, type: string, name: string, part: JsonObject): void {
    const { member, occurrence } = this.read(part, membersNamed(this.definitions, type, name));
    const { element } = member;
    const isTaken = (variant: Member) => occurrencesOf(owner, variant).length > 0;
    if (!element.list && membersNamed(this.definitions, type, element.name).some(isTaken)) {
      throw new InapplicablePatch(
        `${type}.${element.name} is there already, and does not repeat. Use replace.`,
      );
    }
    setOccurrences(owner, member, [...occurrencesOf(owner, member), occurrence]);
  }

  /** Which of `value[x]`, `resource` and `part` has the content. */
  private carrierIn(part: JsonObject): Member {
    const keys = Object.keys(part).filter((key) => !KEYS_BESIDE_THE_VALUE.has(key));
    const [carrier, ...others] = new Set(
      keys.map((key) => {
        const member = this.definitions.memberForKey(PARAMETER, key);
        if (member !== undefined) return member;
        throw new MalformedPatch(
          `A part has no element ${quoted(key)}. Give a value of another type as parts.`,
        );
      }),
    );
    if (carrier !== undefined && others.length === 0 && carrier.name !== 'modifierExtension')
      return carrier;
    throw new MalformedPatch('A value needs exactly one of value[x], resource and part.');
  }

  private memberFor(given: Member, candidates: Member[]): Member {
    const exact = candidates.find(({ type }) => type === given.type);
    const [member, ...others] = exact
      ? [exact]
      : candidates.filter(({ type }) => this.fits(given, type));
    if (member !== undefined && others.length === 0) return member;
    const name = candidates[0]?.element.name ?? '';
    if (member !== undefined && given.name === 'part') {
      throw new InapplicablePatch(
        `Parts do not tell which type ${name}[x] has. Add it by a name such as ${member.name}.`,
      );
    }
    const types = candidates.map(({ type }) => type).join(', ');
    throw new InapplicablePatch(`${name} takes ${types}, but the patch gives a ${given.name}.`);
  }

  /** Clients send a string for a code, or a Quantity for an Age; the content is checked later. */
  private fits(given: Member, type: string): boolean {
    const { definitions } = this;
    if (definitions.holdsResource(type) || given.name === 'resource') {
      return definitions.holdsResource(type) && given.name === 'resource';
    }
    if (definitions.isPrimitive(type) || definitions.isPrimitive(given.type)) {
      const arePrimitive = definitions.isPrimitive(type) && definitions.isPrimitive(given.type);
      return arePrimitive && jsonTypeOf(type) === jsonTypeOf(given.type);
    }
    const shapeOf = (complex: string) =>
      [...definitions.structureOf(complex).members.keys()].join();
    return given.name === 'part' || shapeOf(type) === shapeOf(given.type);
  }
}
