// The defaults here are those of the server's runner.
import { asObject, asString, objectsIn, type JsonObject } from '../../../../../src/fhir/json';
import { inWords } from '../../../ui/format-text';
import { joined, say, stated, type Phrase } from './phrase';

const OPERATORS = new Map(
  Object.entries({
    equals: 'is',
    notEquals: 'is not',
    in: 'is one of',
    notIn: 'is none of',
    greaterThan: 'is greater than',
    lessThan: 'is less than',
    contains: 'contains',
    notContains: 'does not contain',
    manualEval: 'is',
  }),
);
const WITHOUT_VALUE = new Map(
  Object.entries({ empty: 'is empty', notEmpty: 'is not empty', eval: 'is true' }),
);
/** The names that are not simply the reason phrase, and the commonest with their numbers. */
const STATUSES = new Map(
  Object.entries({
    okay: '200 OK',
    created: '201 Created',
    noContent: '204 No content',
    notModified: '304 Not modified',
    bad: '400 Bad request',
    badRequest: '400 Bad request',
    unauthorized: '401 Unauthorized',
    forbidden: '403 Forbidden',
    notFound: '404 Not found',
    methodNotAllowed: '405 Method not allowed',
    conflict: '409 Conflict',
    gone: '410 Gone',
    preconditionFailed: '412 Precondition failed',
    unprocessable: '422 Unprocessable',
    unprocessableContent: '422 Unprocessable',
  }),
);

function comparison(subject: Phrase, operator: string, expected: Phrase | undefined): Phrase {
  const alone = WITHOUT_VALUE.get(operator);
  if (alone) return say`${subject} ${[alone]}`;
  if (expected === undefined && operator === 'manualEval') return say`${subject} is right`;
  const words = OPERATORS.get(operator);
  return say`${subject} ${words ? [words] : operator} ${expected ?? ['(no value is given)']}`;
}

/** R4 lists References, and R5 canonicals, whose ids lie beside them. */
function profileOf({ profile, _profile }: JsonObject, id: string): Phrase {
  const extras = [_profile].flat();
  const found = [profile]
    .flat()
    .find((it, index) => (asObject(it) ?? asObject(extras[index]))?.id === id);
  const canonical = asString(asObject(found)?.reference ?? found);
  return [canonical === undefined ? { literal: id } : { canonical }];
}

/** The checks of a header, and of an expression or a path. They take `value`, or another fixture's. */
function valueChecks(assert: JsonObject, subject: Phrase): (Phrase | '' | false)[] {
  const text = (name: string) => stated(assert[name]);
  const [own, header, other] = [
    text('expression') || text('path'),
    text('headerField'),
    text('compareToSourceId'),
  ];
  const theirs = text('compareToSourceExpression') || text('compareToSourcePath');
  const selector = own || (other && !header ? theirs : '');
  function expected(same: Phrase): Phrase | undefined {
    if (assert.value !== undefined) return say`${text('value')}`;
    return other ? say`${theirs ? say`${theirs}` : same} in ${other}` : undefined;
  }
  function check(what: Phrase, same: Phrase, fallback: string) {
    const value = expected(same);
    const operator = text('operator') || (value ? 'equals' : fallback);
    const isCopy = other && assert.value === undefined && operator === 'equals';
    return isCopy ? say`${what} is the same as ${value ?? []}` : comparison(what, operator, value);
  }
  return [
    header && check(say`the header ${header} of ${subject}`, ['that header'], 'notEmpty'),
    selector &&
      check(
        say`${selector} in ${subject}`,
        say`${selector}`,
        text('expression') ? 'eval' : 'notEmpty',
      ),
    !header && !selector && other && say`${subject} matches ${other}`,
  ];
}

function checksOf(assert: JsonObject, script: JsonObject): Phrase {
  const text = (name: string) => stated(assert[name]);
  const operator = text('operator') || 'equals';
  const of = (side: string) =>
    text('sourceId') ? say`the ${[side]} ${text('sourceId')}` : [`the ${side}`];
  const isFixture = objectsIn(script.fixture).some(
    ({ id }) => id !== undefined && id === assert.sourceId,
  );
  const subject = of(
    isFixture ? 'fixture' : assert.direction === 'request' ? 'request' : 'response',
  );
  const compared = (what: Phrase, value: string) =>
    value && comparison(what, operator, say`${value}`);
  const status = text('sourceId') ? say`the status of ${of('response')}` : ['the status'];
  const isOpposite = operator === 'notEquals';
  const hasLinks = (assert.navigationLinks === true) !== isOpposite;
  return joined(', and that ', [
    compared(
      status,
      text('response') && (STATUSES.get(text('response')) ?? inWords(text('response'))),
    ),
    compared(status, text('responseCode')),
    compared(say`the content type of ${subject}`, text('contentType')),
    compared(say`the resource type of ${subject}`, text('resource')),
    compared(say`the method of ${of('request')}`, text('requestMethod').toUpperCase()),
    compared(say`the URL of ${of('request')}`, text('requestURL')),
    ...valueChecks(assert, subject),
    text('minimumId') &&
      say`${subject} ${[isOpposite ? 'lacks some of what is' : 'has everything that is']} in ${text('minimumId')}`,
    text('validateProfileId') &&
      say`${subject} ${[isOpposite ? 'does not conform' : 'conforms']} to ${profileOf(script, text('validateProfileId'))}`,
    text('navigationLinks') &&
      say`${subject} ${[hasLinks ? 'has' : 'does not have all of']} the links first, last and next`,
  ]);
}

/** What an assertion checks, and what a failure means. Its label and description are not in it. */
export function assertionSentence(assert: JsonObject, script: JsonObject): Phrase {
  const checks = checksOf(assert, script);
  const isManual = assert.operator === 'manualEval';
  const requirements = objectsIn(assert.requirement).map(({ linkUri, linkCanonical }): Phrase => [
    { canonical: stated(linkCanonical ?? linkUri) },
  ]);
  const nothing = isManual ? 'A person judges this step.' : 'It names no standard check.';
  return joined(' ', [
    checks.length > 0
      ? say`${[isManual ? 'A person checks' : 'Check']} that ${checks}.`
      : [nothing],
    stated(assert.defaultManualCompletion) &&
      say`If nobody does, the result is ${stated(assert.defaultManualCompletion)}.`,
    assert.warningOnly === true && ['A failure is only a warning.'],
    assert.stopTestOnFail === false &&
      assert.warningOnly !== true && ['The test goes on after a failure.'],
    requirements.length > 0 && say`It tests the requirement ${joined(', ', requirements)}.`,
  ]);
}
