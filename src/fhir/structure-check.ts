import { checkAttachment } from './attachment.js';
import { definitionsOf, type Definitions, type Member, type Structure } from './definitions.js';
import { quoted, type Finding } from './finding.js';
import {
  ExactNumber,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from './json.js';
import { jsonTypeOf, primitiveFault } from './primitives.js';
import { labelOf, type FhirRelease } from './release.js';
import { base64Fault } from './text/base64.js';

const MAX_FINDINGS_PER_RULE = 100;

const ISSUE_CODES = {
  'unknown-type': 'structure',
  'unknown-element': 'structure',
  'json-type': 'structure',
  base64: 'value',
  cardinality: 'required',
  choice: 'structure',
  empty: 'structure',
  primitive: 'value',
};
type Rule = keyof typeof ISSUE_CODES;

const UNREADABLE = new Set<string | undefined>([
  'unknown-type',
  'unknown-element',
  'json-type',
  'base64',
]);

/** Whether a finding means that the JSON cannot be read as its type at all. */
export const isUnreadable = (finding: Finding): boolean => UNREADABLE.has(finding.rule);

function describeJson(value: Json): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof ExactNumber) return 'a number';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

function suggestionFor(key: string, { members }: Structure): string {
  const all = [...members.values()];
  const meant = all.find(({ name }) => name.toLowerCase() === key.toLowerCase());
  if (meant !== undefined) return ` Did you mean "${meant.name}"?`;
  const choice = all.find(({ element }) => element.choice && key.startsWith(element.name))?.element;
  if (choice === undefined || choice.types.length > 10) return '';
  return ` ${choice.name}[x] takes ${choice.types.join(', ')}.`;
}

class StructureCheck {
  readonly findings: Finding[] = [];
  private readonly counts = new Map<Rule, number>();

  constructor(private readonly definitions: Definitions) {}

  resource(resource: Json, path: string): void {
    if (!isResource(resource)) {
      this.report('unknown-type', path, 'A resource must be an object with a resourceType.');
    } else if (this.definitions.isResourceType(resource.resourceType)) {
      this.object(resource, resource.resourceType, path, true);
    } else {
      const release = labelOf(this.definitions.fhir);
      this.report(
        'unknown-type',
        path,
        `${quoted(resource.resourceType)} is not a resource type of FHIR ${release}.`,
      );
    }
  }

  private object(object: JsonObject, type: string, path: string, isRoot = false): void {
    const structure = this.definitions.structureOf(type);
    // An object has few members, and searching a list costs less than making a map.
    const present: Member[] = [];
    for (const key of Object.keys(object)) {
      if (object[key] === undefined || (isRoot && key === 'resourceType')) continue;
      const member = this.memberFor(key, structure);
      if (member === undefined) {
        const release = labelOf(this.definitions.fhir);
        const message = `${type} has no element ${quoted(key)} in FHIR ${release}.`;
        this.report(
          'unknown-element',
          `${path}.${key.slice(0, 80)}`,
          message + suggestionFor(key, structure),
        );
        continue;
      }
      const earlier = present.findLast(({ element }) => element === member.element);
      if (earlier === member) continue;
      if (earlier !== undefined) {
        const message = `Only one of ${earlier.name} and ${member.name} may be given.`;
        this.report('choice', `${path}.${member.name}`, message);
      }
      present.push(member);
      this.member(object, member, `${path}.${member.name}`);
    }
    for (const element of structure.required) {
      if (present.some((member) => member.element === element)) continue;
      const name = element.choice ? `${element.name}[x]` : element.name;
      this.report(
        'cardinality',
        `${path}.${element.name}`,
        `${type}.${name} is required, but missing.`,
      );
    }
    if (type === 'Attachment' && !this.counts.has('base64')) {
      this.findings.push(...checkAttachment(object, path));
    }
  }

  /** `_name` carries the id and extensions of the primitive `name`. */
  private memberFor(key: string, { members }: Structure): Member | undefined {
    if (!key.startsWith('_')) return members.get(key);
    const member = members.get(key.slice(1));
    return member !== undefined && this.takesExtensions(member) ? member : undefined;
  }

  private takesExtensions({ isPrimitive, element }: Member): boolean {
    return isPrimitive && !element.attribute;
  }

  private member(parent: JsonObject, member: Member, path: string): void {
    const value = parent[member.name];
    const extras = this.takesExtensions(member) ? parent[member.extrasName] : undefined;
    if (!member.element.list) {
      if (value !== undefined) this.value(value, member.type, path);
      if (extras !== undefined) this.value(extras, 'Element', path);
      return;
    }
    const values = this.list(value, path);
    const extraValues = this.list(extras, path);
    for (let index = 0; index < Math.max(values.length, extraValues.length); index++) {
      // A null holds the place of a value that has only extensions, and the other way round.
      const [item, extra] = [values[index] ?? null, extraValues[index] ?? null];
      if (item !== null || extra === null) this.value(item, member.type, `${path}[${index}]`);
      if (extra !== null) this.value(extra, 'Element', `${path}[${index}]`);
    }
  }

  private list(value: Json | undefined, path: string): Json[] {
    if (value === undefined) return [];
    if (!Array.isArray(value)) {
      this.report(
        'json-type',
        path,
        `This element repeats, so it must be a list, not ${describeJson(value)}.`,
      );
      return [];
    }
    if (value.length === 0)
      this.report('empty', path, 'A list may not be empty. Leave the element out.');
    return value;
  }

  private value(value: Json, type: string, path: string): void {
    if (Array.isArray(value)) {
      this.report('json-type', path, `Expected one ${type}, but found a list.`);
    } else if (this.definitions.isPrimitive(type)) {
      this.primitive(value, type, path);
    } else if (type === 'Resource' || this.definitions.isResourceType(type)) {
      this.resource(value, path);
    } else if (!isObject(value)) {
      this.report(
        'json-type',
        path,
        `Expected an object (${type}), but found ${describeJson(value)}.`,
      );
    } else if (Object.keys(value).length === 0) {
      this.report('empty', path, 'An object may not be empty. Leave the element out.');
    } else {
      this.object(value, type, path);
    }
  }

  private primitive(value: Json, type: string, path: string): void {
    const jsonType = jsonTypeOf(type);
    if ((value instanceof ExactNumber ? 'number' : typeof value) !== jsonType) {
      const expected = `a ${jsonType}`;
      const named = expected === `a ${type}` ? expected : `${expected} (${type})`;
      this.report('json-type', path, `Expected ${named}, but found ${describeJson(value)}.`);
      return;
    }
    const text =
      value instanceof ExactNumber ? value.text : (value as string | number | boolean).toString();
    const notBase64 = type === 'base64Binary' ? base64Fault(text) : undefined;
    if (notBase64 !== undefined)
      this.report('base64', path, `This is not valid base64: ${notBase64}.`);
    const fault = primitiveFault(this.definitions, type, text);
    if (fault !== undefined) this.report('primitive', path, fault);
  }

  private report(rule: Rule, path: string, message: string): void {
    const count = (this.counts.get(rule) ?? 0) + 1;
    this.counts.set(rule, count);
    if (count > MAX_FINDINGS_PER_RULE) return;
    this.findings.push({ severity: 'error', code: ISSUE_CODES[rule], rule, path, message });
  }
}

/** Checks elements, JSON types, cardinality, primitives and attachments against HL7's definitions. */
export function checkStructure(resource: Resource, fhir: FhirRelease): Finding[] {
  const check = new StructureCheck(definitionsOf(fhir));
  check.resource(resource, resource.resourceType.slice(0, 80));
  return check.findings;
}
