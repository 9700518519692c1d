import { asString, listOrNothing, type JsonObject, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { withoutUnwritable } from '../../../fhir/xml/escape.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import type { RunResult, SectionResult } from './results.js';

const MAX_MESSAGE_LENGTH = 4000;

const actionsOf = (actions: SectionResult['actions']): JsonObject[] | undefined =>
  listOrNothing(
    actions.map(({ kind, result, message }) => ({
      [kind]: { result, message: withoutUnwritable(message.slice(0, MAX_MESSAGE_LENGTH)) },
    })),
  );

/** The share of the tests that passed, in percent. */
export const scoreOf = ({ tests }: RunResult): number | undefined =>
  tests.length === 0
    ? undefined
    : Math.round((10_000 * tests.filter(({ result }) => result === 'pass').length) / tests.length) /
      100;

export function testReport(script: Resource, run: RunResult, fhir: FhirRelease): Resource {
  const [id, url, name] = [asString(script.id), asString(script.url), asString(script.name)];
  const canonical = url && formatCanonical(url, asString(script.version));
  const reference = id && `TestScript/${id}`;
  const [setup, teardown] = [
    actionsOf(run.setup.actions),
    actionsOf(run.teardown.actions.filter(({ kind }) => kind === 'operation')),
  ];
  return {
    resourceType: 'TestReport',
    name,
    status: 'completed',
    testScript:
      fhir === 'r5'
        ? (canonical ?? reference ?? 'urn:canonry:unnamed-script')
        : { reference, display: canonical ?? name ?? 'A script with no name' },
    result: run.result,
    score: scoreOf(run),
    tester: 'Canonry',
    issued: new Date().toISOString(),
    participant: [
      { type: 'test-engine', uri: 'urn:canonry:test-runner', display: 'Canonry' },
      ...run.targets.map((uri) => ({ type: 'server', uri })),
    ],
    setup: setup && { action: setup },
    test: listOrNothing(
      run.tests.map(({ name, description, actions }) => ({
        name,
        description,
        action: actionsOf(actions) ?? [
          { assert: { result: 'skip', message: 'The test has no actions.' } },
        ],
      })),
    ),
    teardown: teardown && { action: teardown },
  };
}
