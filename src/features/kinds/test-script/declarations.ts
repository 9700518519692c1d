import { pathOf, visitElements } from '../../../fhir/elements.js';
import { quoted, type Finding } from '../../../fhir/finding.js';
import { asObject, objectsIn, stringsIn, type Resource } from '../../../fhir/json.js';
import { didYouMean } from '../../../fhir/near-names.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { profilesById } from './profiles.js';
import { BUILT_IN_VARIABLES, PLACEHOLDER } from './placeholders.js';

const MAX_REPORTED = 100;

const OPERATION = 'TestScript.setup.action.operation';
const ASSERT = 'TestScript.setup.action.assert';

type Declared = 'fixture' | 'profile' | 'variable' | 'origin' | 'destination';

const NOUNS: Record<Declared, string> = {
  fixture: 'fixture, request or response with the id',
  profile: 'profile with the id',
  variable: 'variable named',
  origin: 'origin with the index',
  destination: 'destination with the index',
};

/** By the path of an element, what it names. A variable is named inside the text. */
const USES = new Map<string, Declared>([
  ['TestScript.variable.sourceId', 'fixture'],
  [`${OPERATION}.sourceId`, 'fixture'],
  [`${OPERATION}.targetId`, 'fixture'],
  [`${OPERATION}.origin`, 'origin'],
  [`${OPERATION}.destination`, 'destination'],
  [`${OPERATION}.params`, 'variable'],
  [`${OPERATION}.url`, 'variable'],
  [`${OPERATION}.requestHeader.value`, 'variable'],
  [`${ASSERT}.sourceId`, 'fixture'],
  [`${ASSERT}.compareToSourceId`, 'fixture'],
  [`${ASSERT}.minimumId`, 'fixture'],
  [`${ASSERT}.validateProfileId`, 'profile'],
  [`${ASSERT}.value`, 'variable'],
  [`${ASSERT}.requestURL`, 'variable'],
]);

/** Other runners provide such variables as `${C6}`, `${UUID-ST}` and `${DATE, start, d, -1}`. */
const OF_OTHER_RUNNERS = /^(C?D?\d+|UUID\b.*|(CURRENT)?DATE(TIME)?\b.*)$/;

function declaredIn(script: Resource): Record<Declared, Set<string>> {
  const operations = [script.setup, ...objectsIn(script.test), script.teardown]
    .flatMap((part) => objectsIn(asObject(part)?.action))
    .flatMap(({ operation }) => objectsIn(operation));
  // A script with one server need not declare it.
  const indexesIn = (list: unknown) =>
    new Set(list === undefined ? ['1'] : objectsIn(list).map(({ index }) => JSON.stringify(index)));
  return {
    fixture: new Set([
      ...stringsIn(objectsIn(script.fixture).map(({ id }) => id)),
      ...stringsIn(operations.flatMap(({ requestId, responseId }) => [requestId, responseId])),
    ]),
    profile: new Set(profilesById(script).keys()),
    variable: new Set([
      ...stringsIn(objectsIn(script.variable).map(({ name }) => name)),
      ...BUILT_IN_VARIABLES.keys(),
    ]),
    origin: indexesIn(script.origin),
    destination: indexesIn(script.destination),
  };
}

/** What a TestScript uses and does not declare. */
export function undeclaredIn(script: Resource, fhir: FhirRelease): Finding[] {
  const declared = declaredIn(script);
  const findings: Finding[] = [];
  visitElements({ ...script, contained: undefined }, fhir, (element) => {
    const { parent, name, value } = element;
    const kind = USES.get(`${parent?.type ?? ''}.${name}`);
    if (kind === undefined || (typeof value !== 'string' && typeof value !== 'number')) return;
    const text = String(value);
    const used =
      kind === 'variable' ? [...text.matchAll(PLACEHOLDER)].map(([, it = '']) => it) : [text];
    for (const wanted of new Set(used)) {
      if (declared[kind].has(wanted) || findings.length >= MAX_REPORTED) continue;
      const isForeign = kind === 'variable' && OF_OTHER_RUNNERS.test(wanted);
      const near = typeof value === 'string' ? didYouMean(wanted, declared[kind]) : '';
      const advice = isForeign ? ' Some runners provide it, but Canonry does not.' : near;
      findings.push({
        severity: isForeign ? 'warning' : 'error',
        code: 'not-found',
        rule: 'testscript-undeclared',
        path: pathOf(element),
        message: `The script has no ${NOUNS[kind]} ${quoted(wanted)}.${advice}`,
      });
    }
  });
  return findings;
}
