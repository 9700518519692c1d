import type { Definitions, Member } from '../definitions.js';
import { InvalidResource } from '../errors.js';
import { quoted, type Finding } from '../finding.js';
import type { JsonObject, Resource } from '../json.js';
import { jsonTypeOf } from '../primitives.js';
import { labelOf } from '../release.js';
import { ElementCapture } from './element-capture.js';
import {
  describeNamespace,
  FHIR_NAMESPACE,
  SCHEMA_INSTANCE_NAMESPACE,
  XHTML_NAMESPACE,
  XMLNS_NAMESPACE,
} from './namespaces.js';
import { setOccurrences, type Occurrence } from './occurrences.js';
import { primitiveValue } from './primitive-value.js';
import type { Tag, XmlListener, XmlReader } from './reader.js';

const MAX_FINDINGS = 100;

/** An element that is open. Its result goes into `occurrence`. */
interface Place {
  path: string;
  occurrence: Occurrence;
}

interface ElementFrame extends Place {
  kind: 'element';
  type: string;
  object: JsonObject;
  children: Map<Member, Occurrence[]>;
}

type Frame =
  | ElementFrame
  /** An element around a resource, such as `contained`; or the document itself. */
  | (Place & { kind: 'wrapper'; isTaken?: true })
  | (Place & { kind: 'narrative'; capture: ElementCapture })
  /** An element that has been reported, or one inside it. */
  | { kind: 'refused' };

const REFUSED: Frame = { kind: 'refused' };

/** The attributes that say something about the resource, and not only about the XML. */
const attributesOf = (tag: Tag) =>
  Object.values(tag.attributes).filter(
    ({ uri, local }) =>
      uri !== XMLNS_NAMESPACE && !(uri === SCHEMA_INSTANCE_NAMESPACE && local === 'schemaLocation'),
  );

/** Builds a resource's JSON from its XML, and reports all that has no place in it. */
export class ResourceBuilder implements XmlListener {
  private readonly findings: Finding[] = [];
  private readonly root: Occurrence = {};
  private readonly ancestors: Frame[] = [];
  private frame: Frame = { kind: 'wrapper', path: '', occurrence: this.root };

  constructor(
    private readonly reader: XmlReader,
    private readonly definitions: Definitions,
  ) {}

  result(): Resource {
    if (this.findings.length > 0) throw new InvalidResource(this.findings);
    return this.root.value as Resource;
  }

  open(tag: Tag): void {
    const parent = this.frame;
    this.ancestors.push(parent);
    if (parent.kind === 'narrative') parent.capture.open(tag);
    else if (parent.kind === 'element') this.frame = this.openMember(tag, parent);
    else if (parent.kind === 'wrapper') {
      const path = parent.path || tag.local.slice(0, 80);
      this.frame = parent.isTaken
        ? this.refuse('json-type', path, 'This element holds one resource, but here is a second.')
        : this.openResource(tag, { path, occurrence: parent.occurrence });
      parent.isTaken = true;
    }
  }

  close(): void {
    const { frame } = this;
    this.frame = this.ancestors.pop() ?? REFUSED;
    if (frame.kind === 'element') this.closeElement(frame);
    else if (frame.kind === 'wrapper' && !frame.isTaken) {
      this.refuse('unknown-type', frame.path, 'This element must hold a resource.');
    } else if (frame.kind === 'narrative') {
      frame.capture.close();
      if (frame.capture.isComplete) frame.occurrence.value = frame.capture.standalone();
    }
  }

  text(text: string): void {
    const { frame } = this;
    if (frame.kind === 'narrative' || frame.kind === 'refused') return;
    const start = text.search(/[^ \t\r\n]/);
    // Text outside the root element is the reader's to refuse.
    if (start < 0 || this.ancestors.length === 0) return;
    const message = `The text ${quoted(text.trim() || text)} has no place here. FHIR writes a value as value="…".`;
    this.refuse('json-type', frame.path, message, this.reader.lineOf(text.slice(start)));
  }

  private openResource(tag: Tag, place: Place): Frame {
    if (tag.uri !== FHIR_NAMESPACE) {
      return this.refuseNamespace('unknown-type', place.path, tag, FHIR_NAMESPACE);
    }
    if (!this.definitions.isResourceType(tag.local)) {
      const message = `${quoted(tag.local)} is not a resource type of FHIR ${labelOf(this.definitions.fhir)}.`;
      return this.refuse('unknown-type', place.path, message);
    }
    return this.openElement(tag, place, tag.local, { resourceType: tag.local });
  }

  private openMember(tag: Tag, parent: ElementFrame): Frame {
    let path = `${parent.path}.${tag.local.slice(0, 80)}`;
    const member = this.membersOf(parent.type).get(tag.local);
    if (member === undefined || member.element.attribute) {
      return this.refuseUnknown('element', tag.local, parent.type, path);
    }
    const namespace = member.type === 'xhtml' ? XHTML_NAMESPACE : FHIR_NAMESPACE;
    if (tag.uri !== namespace) return this.refuseNamespace('unknown-element', path, tag, namespace);

    const siblings = parent.children.get(member) ?? [];
    if (member.element.list) path += `[${siblings.length}]`;
    else if (siblings.length > 0) {
      return this.refuse('json-type', path, `Expected one ${member.type}, but it is repeated.`);
    }
    const occurrence: Occurrence = {};
    siblings.push(occurrence);
    parent.children.set(member, siblings);

    if (member.type === 'xhtml') {
      const capture = new ElementCapture(this.reader);
      capture.open(tag);
      return { kind: 'narrative', path, occurrence, capture };
    }
    if (!this.definitions.holdsResource(member.type)) {
      return this.openElement(tag, { path, occurrence }, member.type, {});
    }
    for (const { name } of attributesOf(tag)) {
      this.refuse('unknown-element', path, `${member.name} has no attribute ${quoted(name)}.`);
    }
    return { kind: 'wrapper', path, occurrence };
  }

  private openElement(tag: Tag, place: Place, type: string, object: JsonObject): Frame {
    const { path, occurrence } = place;
    for (const { name, value } of attributesOf(tag)) {
      if (name === 'value' && this.definitions.isPrimitive(type)) {
        occurrence.value = primitiveValue(value, type);
        if (occurrence.value !== undefined) continue;
        const expected = jsonTypeOf(type) === 'boolean' ? 'true or false' : `a number (${type})`;
        this.refuse('json-type', path, `Expected ${expected}, but found ${quoted(value)}.`);
      } else if (this.membersOf(type).get(name)?.element.attribute) object[name] = value;
      else this.refuseUnknown('attribute', name, type, `${path}.${name.slice(0, 80)}`);
    }
    return { kind: 'element', path, occurrence, type, object, children: new Map() };
  }

  private closeElement({ type, object, children, occurrence }: ElementFrame): void {
    for (const [member, occurrences] of children) setOccurrences(object, member, occurrences);
    if (!this.definitions.isPrimitive(type)) occurrence.value = object;
    // An element with nothing in it is kept, for the check of structure to report.
    else if (occurrence.value === undefined || Object.keys(object).length > 0) {
      occurrence.extras = object;
    }
  }

  private membersOf(type: string): ReadonlyMap<string, Member> {
    const { definitions } = this;
    return definitions.structureOf(definitions.isPrimitive(type) ? 'Element' : type).members;
  }

  private refuseUnknown(form: string, name: string, type: string, path: string): Frame {
    const meant = [...this.membersOf(type).values()].find(
      (member) => member.name.toLowerCase() === name.toLowerCase(),
    );
    const hint = meant
      ? ` Did you mean the ${meant.element.attribute ? 'attribute' : 'element'} "${meant.name}"?`
      : '';
    const message = `${type} has no ${form} ${quoted(name)} in FHIR ${labelOf(this.definitions.fhir)}.`;
    return this.refuse('unknown-element', path, message + hint);
  }

  private refuseNamespace(rule: string, path: string, tag: Tag, expected: string): Frame {
    const message = `${quoted(tag.name)} is in ${describeNamespace(tag.uri)}. It needs xmlns="${expected}".`;
    return this.refuse(rule, path, message);
  }

  private refuse(rule: string, path: string, reason: string, line = this.reader.line): Frame {
    const message = `Line ${line}: ${reason}`;
    this.findings.push({ severity: 'error', code: 'structure', rule, path, message });
    if (this.findings.length >= MAX_FINDINGS) throw new InvalidResource(this.findings);
    return REFUSED;
  }
}
