import type { Definitions, Member } from '../definitions.js';
import { quoted } from '../finding.js';
import { asObject, isObject, isResource, type JsonObject, type Resource } from '../json.js';
import { occurrencesOf, setOccurrences, type Occurrence } from '../xml/occurrences.js';
import type { Operation } from './fhirpath-operations.js';
import { select, type ElementStep } from './fhirpath-selection.js';
import { membersNamed, ValueReader } from './fhirpath-value.js';
import { InapplicablePatch } from './refusals.js';

/** The object that has an element's children: the element itself, or a primitive's `_name`. */
interface Owner {
  object: JsonObject;
  type: string;
  /** Where the element is, unless it is the resource. */
  place?: Place;
}

interface Place {
  owner: Owner;
  member: Member;
  index: number;
}

const isEmpty = (value: unknown): boolean => isObject(value) && Object.keys(value).length === 0;

function change({ owner, member }: Place, edit: (list: Occurrence[]) => unknown): void {
  const list = occurrencesOf(owner.object, member);
  edit(list);
  setOccurrences(owner.object, member, list);
}

function checkPosition(name: string, position: number, last: number): void {
  if (position <= last) return;
  throw new InapplicablePatch(`The ${name} must be from 0 to ${last}, but is ${position}.`);
}

/** Applies the operations of a FHIRPath Patch to a resource, in place. */
export class ResourceEditor {
  private readonly values: ValueReader;

  constructor(
    private readonly resource: Resource,
    private readonly definitions: Definitions,
  ) {
    this.values = new ValueReader(definitions);
  }

  apply(operation: Operation): void {
    const { path } = operation;
    const selected = select(this.resource, path, this.definitions.fhir);
    const [steps] = selected;
    if (steps === undefined) {
      if (operation.type === 'delete') return;
      const hint = operation.type === 'add' ? 'Add its parent first.' : 'Use add.';
      throw new InapplicablePatch(`There is nothing at ${quoted(path)}. ${hint}`);
    }
    if (selected.length > 1 && operation.type !== 'insert' && operation.type !== 'move') {
      throw new InapplicablePatch(
        `${quoted(path)} selects ${selected.length} elements, but must select one.`,
      );
    }
    const place = this.placeAt(steps);
    if (operation.type === 'add') {
      const { object, type } = this.ownerAt(place);
      this.values.add(object, type, operation.name, operation.value);
    } else if (place === undefined) {
      throw new InapplicablePatch(`${operation.type} needs an element, not the whole resource.`);
    } else if (operation.type === 'delete') this.delete(place);
    else if (operation.type === 'replace') this.replace(place, operation.value);
    else if (operation.type === 'insert') {
      checkPosition('index', operation.index, this.lengthOfList(place, selected, path));
      const { occurrence } = this.values.read(operation.value, [place.member]);
      change(place, (list) => list.splice(operation.index, 0, occurrence));
    } else {
      const { source, destination } = operation;
      const last = this.lengthOfList(place, selected, path) - 1;
      checkPosition('source', source, last);
      checkPosition('destination', destination, last);
      change(place, (list) => list.splice(destination, 0, ...list.splice(source, 1)));
    }
  }

  /** FHIR has no empty elements, so a parent goes with its last child. */
  private delete(place: Place): void {
    change(place, (list) => list.splice(place.index, 1));
    const { object, place: parent } = place.owner;
    if (parent === undefined || !isEmpty(object)) return;
    const value = occurrencesOf(parent.owner.object, parent.member)[parent.index]?.value;
    if (value === undefined || value === object) this.delete(parent);
    else change(parent, (list) => (list[parent.index] = { value }));
  }

  private replace(place: Place, part: JsonObject): void {
    const candidates =
      part.part === undefined
        ? membersNamed(this.definitions, place.owner.type, place.member.element.name)
        : [place.member];
    const { member, occurrence } = this.values.read(part, candidates);
    if (member !== place.member) setOccurrences(place.owner.object, place.member, []);
    change({ ...place, member }, (list) => (list[place.index] = occurrence));
  }

  /** An index means nothing sure unless the selection is one list, whole and in order. */
  private lengthOfList(place: Place, selected: ElementStep[][], path: string): number {
    const { length } = occurrencesOf(place.owner.object, place.member);
    const listOf = (steps: ElementStep[] = []) =>
      JSON.stringify([steps.slice(0, -1), steps.at(-1)?.name]);
    const list = listOf(selected[0]);
    const isWhole =
      selected.length === length &&
      selected.every((steps, index) => listOf(steps) === list && steps.at(-1)?.index === index);
    if (place.member.element.list && isWhole) return length;
    throw new InapplicablePatch(`${quoted(path)} must select one whole list.`);
  }

  private placeAt(steps: ElementStep[]): Place | undefined {
    let place: Place | undefined;
    for (const { name, index } of steps) {
      const owner = this.ownerAt(place);
      const member = membersNamed(this.definitions, owner.type, name).find(
        (candidate) => occurrencesOf(owner.object, candidate).length > index,
      );
      if (member === undefined) throw new InapplicablePatch(`${quoted(name)} is no element here.`);
      place = { owner, member, index };
    }
    return place;
  }

  private ownerAt(place: Place | undefined): Owner {
    if (place === undefined) return { object: this.resource, type: this.resource.resourceType };
    const { owner, member, index } = place;
    const { value, extras } = occurrencesOf(owner.object, member)[index] ?? {};
    if (this.definitions.isPrimitive(member.type)) {
      const object = asObject(extras) ?? {};
      change(place, (list) => (list[index] = { value, extras: object }));
      return { object, type: 'Element', place };
    }
    if (!this.definitions.holdsResource(member.type)) {
      if (isObject(value)) return { object: value, type: member.type, place };
    } else if (isResource(value) && this.definitions.isResourceType(value.resourceType)) {
      return { object: value, type: value.resourceType, place };
    }
    throw new InapplicablePatch(`${member.name} is no valid ${member.type}.`);
  }
}
