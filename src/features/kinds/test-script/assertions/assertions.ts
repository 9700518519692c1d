import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject, type Resource } from '../../../../fhir/json.js';
import { essenceOf } from '../../../../fhir/text/media-type.js';
import type { Fixture, Fixtures } from '../fixtures.js';
import { mediaTypeOf } from '../requests/request-builder.js';
import { ActionError, hasFailed, Mismatch, Unsupported, type Outcome } from '../results.js';
import type { RunContext } from '../run-context.js';
import type { Variables } from '../variables.js';
import { shortfallOf } from './minimum.js';
import { compare, type Value } from './operators.js';
import { assertProfile } from './profile-assertion.js';
import { statusNamed } from './response-codes.js';
import { valuesIn, type Selector } from './selection.js';

const NAVIGATION = ['first', 'last', 'next'];

export interface RunState {
  script: Resource;
  fixtures: Fixtures;
  variables: Variables;
  context: RunContext;
}

interface AssertionInput extends RunState {
  assert: JsonObject;
  /** The request, response or fixture that the assertion is about. */
  subject: Fixture;
  operator: string;
}

type Check = (stated: string, asked: AssertionInput) => Outcome | Promise<Outcome>;

const listed = (value: string | number | undefined) => (value === undefined ? [] : [String(value)]);
const eachIn = (list: string, convert: (item: string) => string) =>
  list
    .split(',')
    .map((item) => convert(item.trim()))
    .join(',');
const valueOf = async ({ assert, variables }: AssertionInput) =>
  typeof assert.value === 'string' ? variables.fill(assert.value) : undefined;

/** For a check with no value to compare: it holds or not, and a negative operator asks for the opposite. */
function orOpposite(outcome: Outcome, { operator }: AssertionInput): Outcome {
  if (operator === 'equals' || operator === 'eval') return outcome;
  if (operator !== 'notEquals')
    throw new Unsupported(`The operator ${operator} has no meaning for this assertion.`);
  return {
    result: outcome.result === 'pass' ? 'fail' : 'pass',
    message: `${outcome.message} The script expects the assertion not to hold.`,
  };
}

function requestOf({ assert, fixtures }: AssertionInput): NonNullable<Fixture['request']> {
  const { request } = fixtures.get(assert.sourceId);
  if (request === undefined)
    throw new ActionError('The assertion is about a request, but its source is a static fixture.');
  return request;
}

const checkStatus: Check = (expected, { assert, fixtures, operator }) =>
  compare({
    subject: 'the status',
    actual: listed(fixtures.get(assert.sourceId).status),
    operator,
    expected,
  });

/** A path stands for its first match, as in HL7's own scripts. FHIRPath stands for all that it selects. */
async function selected(
  { payload }: Fixture,
  selector: Selector,
  { context, operator }: AssertionInput,
): Promise<Value[]> {
  const values = await valuesIn(payload, selector, context);
  return selector.expression !== undefined || /contains|empty/i.test(operator)
    ? values
    : values.slice(0, 1);
}

async function checkContent(asked: AssertionInput): Promise<Outcome> {
  const { assert, fixtures, subject } = asked;
  const ofSource = {
    expression: asString(assert.compareToSourceExpression),
    path: asString(assert.compareToSourcePath),
  };
  const own = { expression: asString(assert.expression), path: asString(assert.path) };
  const selector = (own.expression ?? own.path) === undefined ? ofSource : own;
  if ((selector.expression ?? selector.path) === undefined)
    throw new ActionError('compareToSourceId needs an expression or a path.');
  const expected =
    (await valueOf(asked)) ??
    (await valueInSource(
      asked,
      (ofSource.expression ?? ofSource.path) === undefined ? own : ofSource,
      fixtures,
    ));
  const operator =
    assert.operator === undefined && expected === undefined
      ? selector.expression === undefined
        ? 'notEmpty'
        : 'eval'
      : asked.operator;
  return compare({
    subject: selector.expression ?? selector.path ?? '',
    actual: await selected(subject, selector, asked),
    operator,
    expected,
  });
}

async function valueInSource(
  asked: AssertionInput,
  selector: Selector,
  fixtures: Fixtures,
): Promise<string | undefined> {
  const id = asString(asked.assert.compareToSourceId);
  if (id === undefined) return undefined;
  const values = await selected(fixtures.get(id), selector, { ...asked, operator: 'equals' });
  if (values.length === 0)
    throw new Mismatch(
      `${selector.expression ?? selector.path ?? ''} selects nothing in ${quoted(id)}, so there is nothing to compare with.`,
    );
  return values.join(',');
}

/** By the element of the assertion that asks for it. */
const CHECKS: Record<string, Check> = {
  responseCode: checkStatus,
  response(name, asked) {
    const status = statusNamed(name);
    if (status === undefined)
      throw new Unsupported(`The response ${quoted(name)} is not one of FHIR's.`);
    return checkStatus(status, asked);
  },
  contentType(expected, { subject, operator }) {
    const header = listed(subject.headers?.get('content-type'));
    const normal =
      expected.includes(';') || /contains/i.test(operator)
        ? (type: string) => type.toLowerCase().replace(/\s/g, '')
        : essenceOf;
    return compare({
      subject: 'the content type',
      actual: header.map(normal),
      operator,
      expected: eachIn(expected, (it) => normal(mediaTypeOf(it))),
    });
  },
  async headerField(name, asked) {
    const { assert, subject, fixtures } = asked;
    const valueIn = ({ headers }: Fixture) => headers?.get(name.toLowerCase());
    const source = {
      expression: asString(assert.compareToSourceExpression),
      path: asString(assert.compareToSourcePath),
    };
    const isOfHeader =
      assert.compareToSourceId !== undefined && (source.expression ?? source.path) === undefined;
    const expected =
      (await valueOf(asked)) ??
      (isOfHeader
        ? valueIn(fixtures.get(assert.compareToSourceId))
        : await valueInSource(asked, source, fixtures));
    const operator =
      assert.operator === undefined && expected === undefined && !isOfHeader
        ? 'notEmpty'
        : asked.operator;
    return compare({
      subject: `the header ${name}`,
      actual: listed(valueIn(subject)),
      operator,
      expected,
    });
  },
  resource(type, { subject: { payload }, operator }) {
    const actual = payload.bytes.length === 0 ? [] : [payload.resource.resourceType];
    return compare({
      subject: 'the resource type',
      actual,
      operator,
      expected: type.replace(/^.*\//, ''),
    });
  },
  requestMethod: (method, asked) =>
    compare({
      subject: 'the method',
      actual: [requestOf(asked).method],
      operator: asked.operator,
      expected: method.toUpperCase(),
    }),
  requestURL: async (url, asked) =>
    compare({
      subject: 'the request url',
      actual: [requestOf(asked).url],
      operator: asked.operator,
      expected: await asked.variables.fill(url),
    }),
  minimumId(id, asked) {
    const lacking = shortfallOf(
      asked.subject.payload.resource,
      asked.fixtures.get(id).payload.resource,
    );
    const message =
      lacking.length === 0
        ? `The body has all that ${quoted(id)} has.`
        : `The body lacks, or differs in, what ${quoted(id)} has at: ${lacking.slice(0, 10).join(', ')}.`;
    return orOpposite({ result: lacking.length === 0 ? 'pass' : 'fail', message }, asked);
  },
  validateProfileId: async (id, asked) =>
    orOpposite(
      await assertProfile(asked.script, id, asked.subject.payload.resource, asked.context),
      asked,
    ),
  navigationLinks(wanted, asked) {
    const { resourceType, link } = asked.subject.payload.resource;
    if (resourceType !== 'Bundle')
      throw new Mismatch(`Expected a Bundle, but found a ${resourceType}.`);
    const missing = NAVIGATION.filter(
      (name) => !objectsIn(link).some(({ relation, url }) => relation === name && url),
    );
    const message =
      missing.length === 0
        ? 'The Bundle has first, last and next links.'
        : `The Bundle lacks the navigation links: ${missing.join(', ')}.`;
    return orOpposite(
      { result: (missing.length === 0) === (wanted === 'true') ? 'pass' : 'fail', message },
      asked,
    );
  },
};

/** Every check that an assertion asks for has to hold. */
export async function evaluateAssertion(assert: JsonObject, state: RunState): Promise<Outcome> {
  const operator = asString(assert.operator) ?? 'equals';
  if (operator === 'manualEval') throw new Unsupported('The assertion is for a person to judge.');
  const rule = objectsIn(assert.extension).find(({ url }) =>
    /rule(set)?$/i.test(asString(url) ?? ''),
  );
  if (rule !== undefined)
    throw new Unsupported(
      `The assertion is a rule of another test engine: ${asString(rule.url) ?? ''}.`,
    );

  const source = state.fixtures.get(assert.sourceId);
  const asked = {
    ...state,
    assert,
    operator,
    subject: assert.direction === 'request' ? (source.request ?? source) : source,
  };
  const outcomes: Outcome[] = [];
  for (const [element, check] of Object.entries(CHECKS)) {
    const stated = assert[element];
    if (typeof stated === 'string' || typeof stated === 'boolean')
      outcomes.push(await check(String(stated), asked));
  }
  const isOfContent =
    (assert.expression ?? assert.path) !== undefined ||
    (assert.compareToSourceId !== undefined && assert.headerField === undefined);
  if (isOfContent) outcomes.push(await checkContent(asked));
  if (outcomes.length === 0) throw new Unsupported('The assertion names nothing to check.');
  return (
    outcomes.find(hasFailed) ?? {
      result: 'pass',
      message: outcomes.map(({ message }) => message).join(' '),
    }
  );
}
