import { asObject } from '../../../../../fhir/json.js';
import { HL7_DEFINITIONS } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import { extensionValues } from '../../../profiles/extension-values.js';
import type { Rule } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { describeValue } from './answer-values.js';
import { formNamedBy, formOf, type Form, type FormItem } from './form.js';

const DERIVATION_TYPE = `${HL7_DEFINITIONS}questionnaire-derivationType`;
const STEPS_FOR_A_CONFLICT = 10;

/** One of two Questionnaires, and what a message calls it. */
interface Side {
  form: Form;
  name: string;
}

const sizeOf = ({ allItems }: Form): number =>
  allItems.reduce((size, { options }) => size + 1 + options.size, 0);

const maxLengthOf = ({ node }: FormItem): number =>
  typeof node.object?.maxLength === 'number' ? node.object.maxLength : Infinity;

/** Why an answer to `narrow` may be none to `wide`. `a` and `b` name their Questionnaires. */
function* conflictsOf(narrow: FormItem, wide: FormItem, a: string, b: string): Generator<string> {
  if (narrow.type !== wide.type) {
    yield `has the type ${shortened(narrow.type, 20)} in ${a}, but ${shortened(wide.type, 20)} in ${b}`;
    return;
  }
  if (narrow.parent?.linkId !== wide.parent?.linkId)
    yield `has another parent in ${a} than in ${b}`;
  if (narrow.repeats && !wide.repeats) yield `repeats in ${a}, but not in ${b}`;
  if (wide.isRequired && !narrow.isRequired) yield `is required in ${b}, but not in ${a}`;
  if (maxLengthOf(narrow) > maxLengthOf(wide))
    yield `may be longer in ${a} than the ${maxLengthOf(wide)} characters that ${b} allows`;
  if (wide.options.size === 0 || wide.node.object?.answerConstraint === 'optionsOrType') return;
  if (narrow.options.size === 0 && textOf(narrow.node, 'answerValueSet') === undefined)
    yield `has options in ${b}, but takes any answer in ${a}`;
  for (const [key, option] of narrow.options) {
    if (wide.options.has(key)) continue;
    yield `has the option ${describeValue(childOf(option, 'value')?.value)} in ${a}, but not in ${b}`;
  }
}

/** Why a response to `narrow` may not be valid against `wide`, by linkId. */
function* conflictsBetween(narrow: Side, wide: Side): Generator<[FormItem, string]> {
  const lastUnder = new Map<FormItem | undefined, FormItem>();
  for (const item of narrow.form.byLinkId.values()) {
    const other = wide.form.byLinkId.get(item.linkId);
    if (other === undefined) {
      yield [item, `is in ${narrow.name}, but not in ${wide.name}`];
      continue;
    }
    for (const conflict of conflictsOf(item, other, narrow.name, wide.name)) yield [item, conflict];
    const previous = lastUnder.get(other.parent);
    if (previous && previous.number > other.number)
      yield [item, `follows ${previous.name} in ${narrow.name}, but not in ${wide.name}`];
    lastUnder.set(other.parent, other);
  }
  for (const item of wide.form.allItems) {
    const isAlwaysAsked =
      item.conditions.length === 0 &&
      (item.parent === undefined || narrow.form.byLinkId.has(item.parent.linkId));
    if (item.isRequired && isAlwaysAsked && !narrow.form.byLinkId.has(item.linkId))
      yield [item, `is required in ${wide.name}, but is not in ${narrow.name}`];
  }
}

function derivationTypeOf(derivedFrom: ElementNode): 'extends' | 'compliesWith' | undefined {
  const code = asObject(extensionValues(derivedFrom.object, DERIVATION_TYPE)[0])?.code;
  if (code === 'compliesWith' || code === 'validAgainst') return 'compliesWith';
  return code === 'extends' ? code : undefined;
}

/**
 * A response to a Questionnaire that complies with its base must be valid against that base. For
 * one that extends its base, it is the other way round.
 */
export const checkDerivation: Rule = (questionnaire, context) => {
  const report = reporterOf(context, 'questionnaire-derivation');
  for (const derivedFrom of questionnaire.childrenNamed('derivedFrom')) {
    const type = derivationTypeOf(derivedFrom);
    const baseForm = type && formNamedBy(derivedFrom, context);
    if (baseForm === undefined) continue;
    const own = { form: formOf(questionnaire), name: 'this Questionnaire' };
    const base = { form: baseForm, name: 'its base' };
    context.checker.conformance.spend(sizeOf(own.form) + sizeOf(baseForm));
    const conflicts =
      type === 'extends' ? conflictsBetween(base, own) : conflictsBetween(own, base);
    const claim = type === 'extends' ? 'extend' : 'comply with';
    for (const [{ linkId, name }, conflict] of conflicts) {
      context.checker.conformance.spend(STEPS_FOR_A_CONFLICT);
      report(
        own.form.byLinkId.get(linkId)?.node ?? derivedFrom,
        `The item ${name} ${conflict}. So it does not ${claim} ${shortened(textOf(baseForm.node, 'url') ?? 'that base')}.`,
      );
    }
  }
};
