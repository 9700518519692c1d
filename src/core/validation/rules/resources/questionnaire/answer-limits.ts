import { counted, quoted } from '../../../../../fhir/finding.js';
import { isObject, stringsIn, type Json } from '../../../../../fhir/json.js';
import { linearRegex } from '../../../../../fhir/linear-regex.js';
import { decimalPlacesOf } from '../../../../../fhir/primitives.js';
import { statedTargetsOf } from '../../../base/references.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf, shortened } from '../../../finding-collector.js';
import { compareValues } from '../../../value-order.js';
import type { RuleContext } from '../../rule.js';
import { textOf } from '../node-values.js';
import { describeValue } from './answer-values.js';
import { SDC_EXTENSIONS, type FormItem } from './form.js';

/** Each way in which a value goes past a limit, as the rest of a sentence about that value. */
type Limit = (value: ElementNode, item: FormItem, context: RuleContext) => Iterable<string>;

export const numberIn = (values: (Json | undefined)[]): number | undefined =>
  values.find((value) => typeof value === 'number');

const BOUNDS = [
  { prefix: 'min', beyond: -1, words: 'less than the minimum' },
  { prefix: 'max', beyond: 1, words: 'more than the maximum' },
];

const range: Limit = function* ({ type, value }, item) {
  if (type === 'string') return;
  for (const { prefix, beyond, words } of BOUNDS) {
    const ofQuantity = item.extension(`${prefix}Quantity`, SDC_EXTENSIONS);
    for (const limit of [...item.extension(`${prefix}Value`), ...ofQuantity]) {
      const order = compareValues(value, limit);
      if (order === beyond) yield `is ${words}, ${describeValue(limit)}`;
      const areAmounts = [value, limit].every((it) => isObject(it) && typeof it.value === 'number');
      if (order === undefined && areAmounts)
        yield `has a unit that cannot be compared with that of the limit, ${describeValue(limit)}`;
    }
  }
};

const length: Limit = function* ({ value }, item) {
  if (typeof value !== 'string' || !['string', 'text', 'url', 'open-choice'].includes(item.type))
    return;
  const characters = Array.from(value).length;
  const least = numberIn(item.extension('minLength')) ?? 0;
  const most = numberIn([item.node.object?.maxLength]) ?? Infinity;
  if (characters < least) yield `is shorter than ${counted(least, 'character')}`;
  if (characters > most) yield `is longer than ${counted(most, 'character')}`;
};

const pattern: Limit = function* ({ value, path }, item, { report, checker }) {
  if (typeof value !== 'string') return;
  for (const source of stringsIn(item.extension('regex'))) {
    checker.conformance.spend(Math.ceil((source.length * (value.length + 100)) / 100));
    const regex = linearRegex(source);
    if ('matches' in regex) {
      if (!regex.matches(value)) yield `does not match ${quoted(source)}`;
      continue;
    }
    const message = `Answers were not checked against ${quoted(source)}: ${shortened(regex.fault)}.`;
    report.notChecked({ severity: 'information', rule: 'response-not-checked', path, message });
  }
};

const decimalPlaces: Limit = function* ({ value, object }, item) {
  const number = numberIn([value, object?.value]);
  const most = numberIn(item.extension('maxDecimalPlaces'));
  if (number !== undefined && most !== undefined && decimalPlacesOf(number) > most)
    yield `has more than ${counted(most, 'decimal place')}`;
};

function isOfMediaType(contentType: string, allowed: string): boolean {
  const [given = '', wanted = ''] = [contentType, allowed].map((it) =>
    it.split(';')[0]?.trim().toLowerCase(),
  );
  return wanted.endsWith('/*')
    ? wanted === '*/*' || given.startsWith(wanted.slice(0, -1))
    : given === wanted;
}

const attachment: Limit = function* (value, item) {
  if (value.type !== 'Attachment') return;
  const allowed = stringsIn(item.extension('mimeType'));
  const contentType = textOf(value, 'contentType') ?? '';
  if (allowed.length > 0 && !allowed.some((it) => isOfMediaType(contentType, it)))
    yield `does not have the contentType ${shortened(eitherOf(allowed))}`;
  const data = textOf(value, 'data');
  const { size } = value.object ?? {};
  const bytes = data === undefined ? Number(size) : Buffer.from(data, 'base64').length;
  const most = numberIn(item.extension('maxSize')) ?? Infinity;
  if (bytes > most) yield `has ${bytes} bytes, and may have ${most}`;
};

const target: Limit = function* (value, item) {
  const allowed = stringsIn(item.extension('questionnaire-referenceResource'));
  if (value.type !== 'Reference' || allowed.length === 0) return;
  if (allowed.includes('Resource') || allowed.includes('DomainResource')) return;
  const wrong = statedTargetsOf(value).find((type) => !allowed.includes(type));
  if (wrong !== undefined) yield `refers to ${wrong}, not to ${shortened(eitherOf(allowed))}`;
};

const LIMITS = [range, length, pattern, decimalPlaces, attachment, target];

/** How a value breaks `maxLength`, or the limits that HL7's and SDC's extensions set. */
export function limitFaultsOf(value: ElementNode, item: FormItem, context: RuleContext): string[] {
  context.checker.conformance.spend(item.extensionCount);
  const subject = value.type === 'Attachment' ? 'The attachment' : describeValue(value.value);
  return LIMITS.flatMap((limit) => [...limit(value, item, context)]).map(
    (fault) => `${subject}, an answer to ${item.name}, ${fault}.`,
  );
}
