import { counted, quoted, type Severity } from '../../../../../fhir/finding.js';
import { HL7_DEFINITIONS } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf } from '../../../finding-collector.js';
import { extensionValues } from '../../../profiles/extension-values.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf, type Reporter } from '../../reporter.js';
import { limitFaultsOf, numberIn } from './answer-limits.js';
import { optionFaultOf, unitFaultOf, valueSetFaultOf } from './answer-options.js';
import { answerKeyOf, answerTypesOf, describeValue } from './answer-values.js';
import { Enabling } from './enabling.js';
import { formNamedBy, type Form, type FormItem } from './form.js';

const EXCLUSIVE = `${HL7_DEFINITIONS}questionnaire-optionExclusive`;
const STEPS_FOR_AN_ITEM = 10;

class ResponseCheck {
  private readonly enabling: Enabling;
  /** Of what is only a fault once the response is finished. */
  private readonly ifFinished: Severity;
  private readonly report: Record<'item' | 'required' | 'disabled' | 'answer', Reporter>;

  constructor(
    response: ElementNode,
    private readonly form: Form,
    private readonly context: RuleContext,
  ) {
    this.enabling = new Enabling(response, form, context.checker.conformance);
    const status = textOf(response, 'status');
    this.ifFinished = status === 'completed' || status === 'amended' ? 'error' : 'warning';
    this.report = {
      item: reporterOf(context, 'response-item', 'structure'),
      required: reporterOf(context, 'response-required', 'required'),
      disabled: reporterOf(context, 'response-disabled'),
      answer: reporterOf(context, 'response-answer', 'value'),
    };
  }

  /** Checks the items in the response, a group or an answer. `parent` is what it answers. */
  items(holder: ElementNode, parent: FormItem | undefined): void {
    const given = this.placed(holder, parent);
    for (const item of parent?.children ?? this.form.topItems) {
      const nodes = given.get(item) ?? [];
      this.context.checker.conformance.spend(1);
      if (nodes.length === 0 && !item.isRequired) continue;
      this.context.checker.conformance.spend(STEPS_FOR_AN_ITEM + item.extensionCount);
      const isEnabled = this.enabling.isEnabled(item, holder);
      const answered = nodes.find((node) => this.enabling.hasAnswers(node));
      if (isEnabled === false && answered) {
        const message = `The item ${item.name} is answered, but its enableWhen is not met.`;
        this.report.disabled(answered, message, this.ifFinished);
      }
      this.occurrences(item, nodes, holder, isEnabled === true);
      for (const node of nodes) this.item(node, item, isEnabled !== false || answered === node);
    }
  }

  /** The items that belong in the holder, by their definition. */
  private placed(holder: ElementNode, parent: FormItem | undefined): Map<FormItem, ElementNode[]> {
    const given = new Map<FormItem, ElementNode[]>();
    let previous: FormItem | undefined;
    for (const node of holder.childrenNamed('item')) {
      const linkId = textOf(node, 'linkId');
      if (linkId === undefined) continue;
      const item = this.form.definitionOf(linkId, parent);
      if (item === undefined) {
        this.report.item(node, `The Questionnaire has no item ${quoted(linkId)}.`);
      } else if (item.parent !== parent) {
        const place = item.parent ? `inside ${item.parent.name}` : 'at the top';
        this.report.item(node, `The item ${item.name} belongs ${place}.`);
      } else {
        if (previous && previous.number > item.number)
          this.report.item(node, `The item ${item.name} belongs before ${previous.name}.`);
        if (!given.get(item)?.push(node)) given.set(item, [node]);
        previous = item;
      }
    }
    return given;
  }

  private occurrences(item: FormItem, nodes: ElementNode[], holder: ElementNode, isAsked: boolean) {
    const answers = nodes.flatMap((node) => node.childrenNamed('answer'));
    const [given, noun] = item.isQuestion ? [answers, 'answer'] : [nodes, 'repetition'];
    const most = item.repeats ? numberIn(item.extension('questionnaire-maxOccurs')) : 1;
    const surplus = given[most ?? Infinity] ?? (item.repeats ? undefined : nodes[1]);
    if (surplus) {
      const limit = item.repeats ? `may have ${counted(most ?? 0, noun)}` : 'does not repeat';
      this.report.item(surplus, `The item ${item.name} ${limit}.`);
    }
    if (!isAsked || item.type === 'display') return;
    const least = numberIn(item.extension('questionnaire-minOccurs')) ?? 0;
    const isEmpty = !item.isQuestion && nodes.every(({ object }) => object?.item === undefined);
    const at = nodes[0] ?? holder;
    if (item.isRequired && (given.length === 0 || isEmpty)) {
      const message = `The item ${item.name} is required, but has no answer.`;
      this.report.required(at, message, this.ifFinished);
    } else if (given.length < least) {
      const message = `The item ${item.name} needs at least ${counted(least, noun)}.`;
      this.report.required(at, message, this.ifFinished);
    }
  }

  private item(node: ElementNode, item: FormItem, isInUse: boolean): void {
    const [text, asked] = [textOf(node, 'text'), textOf(item.node, 'text')];
    if (text !== undefined && asked !== undefined && text !== asked) {
      const message = `The Questionnaire's text for ${item.name} is ${quoted(asked)}.`;
      this.report.item(node, message, 'warning');
    }
    const answers = node.childrenNamed('answer');
    const types = answerTypesOf(item);
    if (answers[0] && types?.length === 0) {
      const message = `The item ${item.name} has the type ${item.type}, which takes no answer.`;
      this.report.item(answers[0], message);
    } else {
      for (const answer of answers) this.answer(answer, item, answers.length);
    }
    const inner = childOf(node, 'item');
    if (!item.isQuestion) {
      if (isInUse) this.items(node, item);
    } else if (inner) {
      this.report.item(inner, `The items inside the question ${item.name} belong in its answer.`);
    }
  }

  private answer(answer: ElementNode, item: FormItem, count: number): void {
    this.items(answer, item);
    const [value, types] = [childOf(answer, 'value'), answerTypesOf(item)];
    if (value?.value === undefined || types === undefined) return;
    if (!types.includes(value.type)) {
      const message = `The answers to ${item.name} are of type ${eitherOf(types)}, not ${value.type}.`;
      this.report.answer(value, message);
      return;
    }
    const option = item.options.get(answerKeyOf(value));
    const isExclusive =
      count > 1 && option && extensionValues(option.object, EXCLUSIVE).includes(true);
    const faults = [
      optionFaultOf(value, item),
      valueSetFaultOf(value, item, this.context),
      unitFaultOf(value, item, this.context),
      isExclusive && `${describeValue(value.value)} rules out any other answer to ${item.name}.`,
      ...limitFaultsOf(value, item, this.context),
    ];
    for (const fault of faults) if (fault) this.report.answer(value, fault);
  }
}

export const checkResponse: Rule = (response, context) => {
  const canonical = childOf(response, 'questionnaire');
  const form = canonical && formNamedBy(canonical, context);
  if (form) new ResponseCheck(response, form, context).items(response, undefined);
};
