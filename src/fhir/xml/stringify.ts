import { definitionsOf, type Definitions, type Member } from '../definitions.js';
import { Refusal } from '../errors.js';
import { quoted } from '../finding.js';
import {
  ExactNumber,
  isObject,
  isResource,
  RawJson,
  type Json,
  type JsonObject,
  type Resource,
} from '../json.js';
import { parseStored } from '../stored-json.js';
import { labelOf, type FhirRelease } from '../release.js';
import { escapeAttribute, unwritableIn, withoutUnwritable } from './escape.js';
import { FHIR_NAMESPACE } from './namespaces.js';
import { embeddedNarrative } from './narrative.js';
import { occurrencesOf, type Occurrence } from './occurrences.js';

export { narrativeFault } from './narrative.js';

export interface XmlOptions {
  pretty?: boolean;
  /** Writes U+FFFD for a character that XML cannot carry. For errors, which quote any input. */
  replaceUnwritable?: boolean;
}

export class NotWritableAsXml extends Refusal {
  constructor(path: string, reason: string) {
    const message = `This cannot be written as XML: ${reason}. Ask for JSON.`;
    super('not-acceptable', { code: 'not-supported', path, message });
  }
}

/** `lead` is what goes before each tag: nothing, or a line break and the indent. */
class XmlWriter {
  private readonly indent: string;

  constructor(
    private readonly definitions: Definitions,
    private readonly options: XmlOptions,
  ) {
    this.indent = options.pretty ? '  ' : '';
  }

  resource(value: Json | undefined, path: string, lead: string, declaration = ''): string {
    const resource = value instanceof RawJson ? parseStored(value.bytes) : value;
    if (!isResource(resource) || !this.definitions.isResourceType(resource.resourceType)) {
      throw new NotWritableAsXml(
        path,
        `it is no resource of FHIR ${labelOf(this.definitions.fhir)}`,
      );
    }
    const { resourceType, ...members } = resource;
    return this.element(resourceType, resourceType, members, path, lead, declaration);
  }

  private element(
    name: string,
    type: string,
    object: Json | undefined,
    path: string,
    lead: string,
    lastAttribute = '',
  ): string {
    if (!isObject(object)) throw new NotWritableAsXml(path, `it is no ${type}`);
    let attributes = '';
    let children = '';
    for (const member of this.membersIn(object, type, path)) {
      const memberPath = `${path}.${member.name}`;
      if (member.element.attribute) {
        attributes += this.attribute(member.name, object[member.name], memberPath);
        continue;
      }
      occurrencesOf(object, member).forEach((occurrence, index) => {
        const itemPath = member.element.list ? `${memberPath}[${index}]` : memberPath;
        children += this.occurrence(member, occurrence, itemPath, lead + this.indent);
      });
    }
    const start = `${lead}<${name}${attributes}${lastAttribute}`;
    return children === '' ? `${start}/>` : `${start}>${children}${lead}</${name}>`;
  }

  /** The members that an object has, in the order of their definition. */
  private membersIn(object: JsonObject, type: string, path: string): Member[] {
    const present = new Set<Member>();
    for (const key of Object.keys(object)) {
      if (object[key] === undefined) continue;
      const member = this.definitions.memberForKey(type, key);
      if (member === undefined) {
        throw new NotWritableAsXml(path, `${type} has no element ${quoted(key)}`);
      }
      present.add(member);
    }
    if (present.size < 2) return [...present];
    return [...this.definitions.structureOf(type).members.values()].filter((member) =>
      present.has(member),
    );
  }

  private occurrence(member: Member, occurrence: Occurrence, path: string, lead: string): string {
    const { name, type } = member;
    const { value, extras } = occurrence;
    if (value === undefined && extras === undefined) return '';
    if (this.definitions.holdsResource(type)) {
      return `${lead}<${name}>${this.resource(value, path, lead + this.indent)}${lead}</${name}>`;
    }
    if (!this.definitions.isPrimitive(type)) return this.element(name, type, value, path, lead);
    if (type === 'xhtml') {
      if (extras !== undefined) throw new NotWritableAsXml(path, `"_${name}" has no form there`);
      return lead + embeddedNarrative(this.textOf(value, path));
    }
    const attribute = value === undefined ? '' : this.attribute('value', value, path);
    if (extras === undefined) return `${lead}<${name}${attribute}/>`;
    return this.element(name, 'Element', extras, path, lead, attribute);
  }

  private attribute(name: string, value: Json | undefined, path: string): string {
    return ` ${name}="${escapeAttribute(this.textOf(value, path))}"`;
  }

  private textOf(value: Json | undefined, path: string): string {
    if (value instanceof ExactNumber) return value.text;
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    if (typeof value !== 'string') throw new NotWritableAsXml(path, 'it is no primitive');
    const character = unwritableIn(value);
    if (character === undefined) return value;
    if (this.options.replaceUnwritable) return withoutUnwritable(value);
    throw new NotWritableAsXml(path, `it has the character ${character}, which XML forbids`);
  }
}

export function stringifyXml(
  resource: Resource,
  fhir: FhirRelease,
  options: XmlOptions = {},
): string {
  const lineBreak = options.pretty ? '\n' : '';
  const writer = new XmlWriter(definitionsOf(fhir), options);
  const declaration = ` xmlns="${FHIR_NAMESPACE}"`;
  const root = writer.resource(resource, resource.resourceType, lineBreak, declaration);
  return `<?xml version="1.0" encoding="UTF-8"?>${root}${lineBreak}`;
}
