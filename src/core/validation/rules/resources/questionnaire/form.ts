import { quoted } from '../../../../../fhir/finding.js';
import { objectsIn, type Json, type Resource } from '../../../../../fhir/json.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import { resolveLocally } from '../../../base/references.js';
import { HL7_DEFINITIONS } from '../../../definitions/canonicals.js';
import { ElementNode } from '../../../element-node.js';
import { withPlainNumbers } from '../../../plain-json.js';
import { extensionValues } from '../../../profiles/extension-values.js';
import type { RuleContext } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { answerKeyOf } from './answer-values.js';

export const SDC_EXTENSIONS = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';

/** An item of a Questionnaire. */
export class FormItem {
  readonly linkId: string;
  readonly type: string;
  readonly children: FormItem[] = [];
  readonly conditions: ElementNode[];
  /** Each `answerOption`, by the key of its value. */
  readonly options = new Map<string, ElementNode>();
  /** The number of its last descendant, or its own. */
  lastNumber: number;

  constructor(
    readonly node: ElementNode,
    readonly parent: FormItem | undefined,
    /** Its place in the whole Questionnaire, parents first. */
    readonly number: number,
  ) {
    this.linkId = textOf(node, 'linkId') ?? '';
    this.type = textOf(node, 'type') ?? '';
    this.conditions = node.childrenNamed('enableWhen');
    this.lastNumber = number;
    for (const option of node.childrenNamed('answerOption')) {
      const value = childOf(option, 'value');
      if (value) this.options.set(answerKeyOf(value), option);
    }
  }

  /** As messages call it. */
  get name(): string {
    return quoted(this.linkId);
  }

  get isQuestion(): boolean {
    return this.type !== 'group' && this.type !== 'display';
  }

  get repeats(): boolean {
    return this.node.object?.repeats === true;
  }

  get isRequired(): boolean {
    return this.node.object?.required === true;
  }

  /** Whether free text may stand in for an option. */
  get takesText(): boolean {
    return this.type === 'open-choice' || this.node.object?.answerConstraint === 'optionsOrString';
  }

  /** What it costs to read its extensions. */
  get extensionCount(): number {
    return objectsIn(this.node.object?.extension).length;
  }

  /** The values of one of HL7's extensions, by the last part of its url. */
  extension(name: string, base = HL7_DEFINITIONS): Json[] {
    return extensionValues(this.node.object, base + name);
  }

  isOrContains({ number }: FormItem): boolean {
    return number >= this.number && number <= this.lastNumber;
  }
}

const placeOf = (linkId: string, parent: FormItem | undefined): string =>
  `${parent?.number ?? ''} ${linkId}`;

/** The items of a Questionnaire. */
export class Form {
  readonly topItems: FormItem[] = [];
  readonly allItems: FormItem[] = [];
  readonly byLinkId = new Map<string, FormItem>();
  private readonly byPlace = new Map<string, FormItem>();

  constructor(readonly node: ElementNode) {
    this.read(node, undefined);
  }

  /** The item with this linkId. Of several, which is a fault, it is the one inside `parent`. */
  definitionOf(linkId: string, parent: FormItem | undefined): FormItem | undefined {
    return this.byPlace.get(placeOf(linkId, parent)) ?? this.byLinkId.get(linkId);
  }

  private read(holder: ElementNode, parent: FormItem | undefined): void {
    for (const node of holder.childrenNamed('item')) {
      const item = new FormItem(node, parent, this.allItems.length);
      (parent?.children ?? this.topItems).push(item);
      this.allItems.push(item);
      if (!this.byLinkId.has(item.linkId)) this.byLinkId.set(item.linkId, item);
      this.byPlace.set(placeOf(item.linkId, parent), item);
      this.read(node, item);
      item.lastNumber = this.allItems.length - 1;
    }
  }
}

export const formOf = oncePer((questionnaire: ElementNode) => new Form(questionnaire));

const storedRoots = new WeakMap<Resource, ElementNode | undefined>();

function storedAt(at: ElementNode, canonical: string, { stored }: RuleContext) {
  const resource = stored('Questionnaire', canonical);
  if (resource && !storedRoots.has(resource))
    storedRoots.set(resource, ElementNode.root(withPlainNumbers(resource), at.definitions));
  return resource && storedRoots.get(resource);
}

/** The Questionnaire that a canonical element names, contained or stored. Says so if there is none. */
export function formNamedBy(at: ElementNode, context: RuleContext): Form | undefined {
  const { value } = at;
  if (typeof value !== 'string') return undefined;
  const node = value.startsWith('#') ? resolveLocally(at, value) : storedAt(at, value, context);
  if (node?.type === 'Questionnaire') return formOf(node);
  context.report.notChecked({
    severity: 'information',
    rule: 'questionnaire-not-found',
    path: at.path,
    message: `The Questionnaire ${quoted(value)} was not found, so the items were not compared with it.`,
  });
  return undefined;
}
