import { quoted } from '../../../../../fhir/finding.js';
import { ownEntry } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf } from '../../../finding-collector.js';
import { extensionValues } from '../../../profiles/extension-values.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { limitFaultsOf } from './answer-limits.js';
import { valueSetFaultOf } from './answer-options.js';
import { answerTypesOf } from './answer-values.js';
import { formOf, SDC_EXTENSIONS, type Form, type FormItem } from './form.js';

/** Not every answer type can be written in a Questionnaire, and some compare well with others. */
const STAND_INS: Record<string, readonly string[]> = {
  decimal: ['integer'],
  integer: ['decimal'],
  date: ['dateTime'],
  dateTime: ['date'],
  uri: ['string'],
  Quantity: ['integer', 'decimal'],
};

/** The types that a value for this item should have had, if it has another. */
function typesInsteadOf(value: ElementNode, item: FormItem): string | undefined {
  const types = answerTypesOf(item) ?? [];
  const fits = (type: string) =>
    type === value.type || ownEntry(STAND_INS, type)?.includes(value.type) === true;
  return types.length === 0 || types.some(fits) ? undefined : eitherOf(types);
}

function checkCondition(condition: ElementNode, item: FormItem, form: Form, context: RuleContext) {
  const report = reporterOf(context, 'enable-when');
  const linkId = textOf(condition, 'question');
  if (linkId === undefined) return;
  const question = form.byLinkId.get(linkId);
  if (question === undefined) {
    // A module may name an item of the form that it will be assembled into.
    const isModule =
      extensionValues(form.node.object, `${SDC_EXTENSIONS}assemble-expectation`).length > 0;
    const message = `The item ${item.name} depends on ${quoted(linkId)}, but no item has that linkId.`;
    report(condition, message, isModule ? 'warning' : 'error');
  } else if (item.isOrContains(question)) {
    const what = question === item ? 'its own answer' : `${question.name}, which is inside it`;
    report(condition, `The item ${item.name} depends on ${what}.`);
  } else if (!question.isQuestion) {
    const message = `The item ${item.name} depends on ${question.name}, which is a ${question.type} item and has no answer.`;
    report(condition, message, 'warning');
  } else if (condition.object?.operator !== 'exists') {
    const answer = childOf(condition, 'answer');
    const expected = answer && typesInsteadOf(answer, question);
    if (answer === undefined || expected === undefined) return;
    report(answer, `The answers to ${question.name} are of type ${expected}, not ${answer.type}.`);
  }
}

function checkValues(item: FormItem, context: RuleContext): void {
  const report = reporterOf(context, 'questionnaire-value');
  const options = item.node.childrenNamed('answerOption');
  for (const holder of [...item.node.childrenNamed('initial'), ...options]) {
    const value = childOf(holder, 'value');
    if (value === undefined) continue;
    const expected = typesInsteadOf(value, item);
    if (expected !== undefined) {
      // A string may take its answers from a value set, so codes as its options make sense too.
      const isCodedText =
        item.type === 'string' && holder.name !== 'initial' && value.type === 'Coding';
      const message = `The answers to ${item.name} are of type ${expected}, not ${value.type}.`;
      report(value, message, isCodedText ? 'warning' : 'error');
    } else if (holder.name === 'initial') {
      const faults = [
        valueSetFaultOf(value, item, context),
        ...limitFaultsOf(value, item, context),
      ];
      for (const fault of faults) if (fault !== undefined) report(value, fault, 'warning');
    }
  }
  const [, second] = options.filter(({ object }) => object?.initialSelected === true);
  if (second && !item.repeats)
    report(second, `The item ${item.name} does not repeat, but selects two options.`, 'warning');
}

/** Before R5, the FHIRPath of que-12 starts at three conditions, where its text says two. */
function checkBehavior({ node, conditions, name }: FormItem, context: RuleContext): void {
  if (node.definitions.fhir === 'r5' || conditions.length !== 2) return;
  if (childOf(node, 'enableBehavior')) return;
  const message = `The item ${name} has two enableWhen, so it needs an enableBehavior: all or any.`;
  reporterOf(context, 'que-12', 'invariant')(node, message);
}

export const checkQuestionnaire: Rule = (questionnaire, context) => {
  const form = formOf(questionnaire);
  for (const item of form.allItems) {
    checkBehavior(item, context);
    for (const condition of item.conditions) checkCondition(condition, item, form, context);
    checkValues(item, context);
  }
};
