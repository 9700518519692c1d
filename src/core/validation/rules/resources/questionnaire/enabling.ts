import { asString, objectsIn, ownEntry } from '../../../../../fhir/json.js';
import type { Conformance } from '../../../definitions/conformance.js';
import type { ElementNode } from '../../../element-node.js';
import { compareValues } from '../../../value-order.js';
import { childOf, textOf } from '../node-values.js';
import { answerKeyOf } from './answer-values.js';
import type { Form, FormItem } from './form.js';

/** `undefined` when that cannot be told. */
type Truth = boolean | undefined;

const anyOf = (truths: Truth[]): Truth =>
  truths.includes(true) || (truths.includes(undefined) ? undefined : false);

const allOf = (truths: Truth[]): Truth =>
  !truths.includes(false) && (truths.includes(undefined) ? undefined : true);

const ORDERS_THAT_HOLD: Record<string, number[]> = {
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
};

function equals(answer: ElementNode, expected: ElementNode): Truth {
  if (answerKeyOf(answer) === answerKeyOf(expected)) return true;
  if (answer.type === 'Coding' && expected.type === 'Coding') {
    const isSameCode = textOf(answer, 'code') === textOf(expected, 'code');
    return isSameCode && textOf(expected, 'system') === undefined ? undefined : false;
  }
  if (answer.type === expected.type && ['string', 'boolean', 'Reference'].includes(answer.type))
    return false;
  const order = compareValues(answer.value, expected.value);
  return order === undefined ? undefined : order === 0;
}

function holds(condition: ElementNode, answers: readonly ElementNode[]): Truth {
  const [operator, expected] = [textOf(condition, 'operator'), childOf(condition, 'answer')];
  if (operator === undefined || expected === undefined) return undefined;
  if (operator === 'exists') return expected.value === answers.length > 0;
  if (operator === '=') return anyOf(answers.map((answer) => equals(answer, expected)));
  if (operator === '!=') {
    // Tools read it as "no answer is equal" or as "an answer differs". Only both together count.
    const [truth, ...others] = new Set(answers.map((answer) => equals(answer, expected)));
    return truth === undefined || others.length > 0 ? undefined : !truth;
  }
  const wanted = ownEntry(ORDERS_THAT_HOLD, operator);
  const orders = answers.map((answer) => compareValues(answer.value, expected.value));
  return anyOf(orders.map((order) => (order === undefined ? order : wanted?.includes(order))));
}

/** Such as SDC's `enableWhenExpression`, which needs the variables of a form filler. */
const hasOtherLogic = ({ node: { object } }: FormItem): boolean =>
  object?.modifierExtension !== undefined ||
  objectsIn(object?.extension).some(({ url }) => /enableWhen/i.test(asString(url) ?? ''));

/** Works out which items the answers of one response enable. */
export class Enabling {
  /** For the response and each of its items, the answers in and below it by their linkId. */
  private readonly answersIn = new Map<ElementNode, Map<string, ElementNode[]>>();

  constructor(
    private readonly response: ElementNode,
    private readonly form: Form,
    private readonly conformance: Conformance,
  ) {
    this.index(response, [response]);
  }

  /** `holder` is the response, group or answer in which the item is, or would be. */
  isEnabled(item: FormItem, holder: ElementNode): Truth {
    if (hasOtherLogic(item)) return undefined;
    const truths = item.conditions.map((condition) => {
      const question = this.form.byLinkId.get(textOf(condition, 'question') ?? '');
      if (!question?.isQuestion) return undefined;
      const answers = this.nearestAnswers(question, holder);
      this.conformance.spend(1 + answers.length);
      return holds(condition, answers);
    });
    if (truths.length === 0) return true;
    const behavior = textOf(item.node, 'enableBehavior');
    if (behavior !== undefined) return behavior === 'any' ? anyOf(truths) : allOf(truths);
    return anyOf(truths) === allOf(truths) ? anyOf(truths) : undefined;
  }

  hasAnswers(item: ElementNode): boolean {
    return this.answersIn.has(item);
  }

  /** In a repeating group, a condition is about the answers of the same repetition. */
  private nearestAnswers(question: FormItem, holder: ElementNode): readonly ElementNode[] {
    let scope = holder;
    while (scope !== this.response && scope.parent) {
      const linkId = textOf(scope, 'linkId');
      if (linkId !== undefined && this.form.byLinkId.get(linkId)?.isOrContains(question)) break;
      scope = scope.parent;
    }
    return this.answersIn.get(scope)?.get(question.linkId) ?? [];
  }

  private index(holder: ElementNode, scopes: ElementNode[]): void {
    for (const item of holder.childrenNamed('item')) {
      const inner = [...scopes, item];
      for (const answer of item.childrenNamed('answer')) {
        const value = childOf(answer, 'value');
        if (value) this.note(textOf(item, 'linkId') ?? '', value, inner);
        this.index(answer, inner);
      }
      this.index(item, inner);
    }
  }

  private note(linkId: string, value: ElementNode, scopes: ElementNode[]): void {
    for (const scope of scopes) {
      const answers = this.answersIn.get(scope) ?? new Map<string, ElementNode[]>();
      if (!answers.get(linkId)?.push(value)) answers.set(linkId, [value]);
      this.answersIn.set(scope, answers);
    }
  }
}
