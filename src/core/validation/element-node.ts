import type { Definitions, Member } from '../../fhir/definitions.js';
import {
  asObject,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';

const NO_CHILDREN: readonly ElementNode[] = [];

/** One element of a resource, with its type and its place. What cannot be read has no node. */
export class ElementNode {
  private knownChildren: readonly ElementNode[] | undefined;

  private constructor(
    readonly definitions: Definitions,
    /** A primitive, a data type, a resource type, or the path of a backbone element. */
    readonly type: string,
    /** Missing from a primitive that has only extensions. */
    readonly value: Json | undefined,
    /** What holds the children: the value, or a primitive's `_name`. */
    readonly object: JsonObject | undefined,
    readonly isResource: boolean,
    readonly parent?: ElementNode,
    readonly member?: Member,
    readonly index?: number,
  ) {}

  static root(resource: Resource, definitions: Definitions): ElementNode | undefined {
    return definitions.isResourceType(resource.resourceType)
      ? new ElementNode(definitions, resource.resourceType, resource, resource, true)
      : undefined;
  }

  get path(): string {
    return this.parent === undefined ? this.type : `${this.parent.path}.${this.step}`;
  }

  /** The last part of the path, such as `content[0]`. */
  get step(): string {
    const name = this.member?.name ?? this.type;
    return this.index === undefined ? name : `${name}[${this.index}]`;
  }

  /** Without the type of a choice: `value` for `valueString`. */
  get name(): string {
    return this.member?.element.name ?? this.type;
  }

  get isPrimitive(): boolean {
    return this.value !== this.object || this.object === undefined;
  }

  /** The type whose members the children are. */
  get structureType(): string {
    return this.isPrimitive ? 'Element' : this.type;
  }

  /** FHIRPath's `%resource`. */
  get resource(): ElementNode {
    return this.isResource || this.parent === undefined ? this : this.parent.resource;
  }

  /** FHIRPath's `%rootResource`: the container, for anything in a contained resource. */
  get rootResource(): ElementNode {
    const { resource } = this;
    return resource.name === 'contained' && resource.parent ? resource.parent : resource;
  }

  get children(): readonly ElementNode[] {
    return (this.knownChildren ??= this.readChildren());
  }

  childrenNamed(name: string): ElementNode[] {
    return this.children.filter((child) => child.name === name);
  }

  /** Calls `visit` on this node and on all below it, parents first. */
  walk(visit: (node: ElementNode) => void): void {
    visit(this);
    for (const child of this.children) child.walk(visit);
  }

  private readChildren(): readonly ElementNode[] {
    const { object, definitions } = this;
    if (object === undefined) return NO_CHILDREN;
    const { members } = definitions.structureOf(this.structureType);
    const children: ElementNode[] = [];
    const keys = Object.keys(object);
    const hasExtras = keys.some((key) => key.startsWith('_'));
    for (const key of keys) {
      const name = hasExtras && key.startsWith('_') ? key.slice(1) : key;
      const member = members.get(name);
      const value = object[name];
      if (member === undefined || (name !== key && value !== undefined)) continue;
      const extras = hasExtras ? object[`_${name}`] : undefined;
      if (!member.element.list) {
        this.addChild(children, member, value, extras);
        continue;
      }
      const values = Array.isArray(value) ? value : [];
      const extraValues = Array.isArray(extras) ? extras : [];
      for (let index = 0; index < Math.max(values.length, extraValues.length); index++) {
        this.addChild(children, member, values[index], extraValues[index], index);
      }
    }
    return children;
  }

  private addChild(
    children: ElementNode[],
    member: Member,
    value: Json | undefined,
    extras: Json | undefined,
    index?: number,
  ): void {
    const { definitions } = this;
    let { type } = member;
    let object: JsonObject | undefined;
    let holdsResource = false;
    if (definitions.isPrimitive(type)) {
      object = extras === undefined ? undefined : asObject(extras);
      if (typeof value === 'object') value = undefined;
      if (value === undefined && object === undefined) return;
    } else {
      if (!isObject(value)) return;
      object = value;
      holdsResource = type === 'Resource' || definitions.isResourceType(type);
      if (holdsResource) {
        if (!isResource(value) || !definitions.isResourceType(value.resourceType)) return;
        type = value.resourceType;
      }
    }
    children.push(
      new ElementNode(definitions, type, value, object, holdsResource, this, member, index),
    );
  }
}
