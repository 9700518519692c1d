import { escapeAttribute, escapeText, withoutUnwritable } from '../../../fhir/xml/escape.js';
import { hasFailed, type RunResult, type SectionResult } from './results.js';

/** The element that says why a test did not pass. */
function faultOf({ result, actions }: SectionResult): { tag: string; message: string } | undefined {
  if (result === 'pass') return undefined;
  const cause = actions.find(hasFailed) ?? actions.find((action) => action.result === 'skip');
  const tag = result === 'skip' ? 'skipped' : cause?.result === 'error' ? 'error' : 'failure';
  return { tag, message: cause ? `${cause.path}: ${cause.message}` : 'The test has no actions.' };
}

function testCase(suite: string, section: SectionResult): string {
  const fault = faultOf(section);
  const log = section.actions
    .map(({ result, path, message }) => `${result} ${path}: ${message}`)
    .join('\n');
  return [
    `    <testcase classname="${escapeAttribute(suite)}" name="${escapeAttribute(section.name)}" time="${section.seconds.toFixed(3)}">`,
    ...(fault ? [`      <${fault.tag} message="${escapeAttribute(fault.message)}"/>`] : []),
    `      <system-out>${escapeText(log)}</system-out>`,
    '    </testcase>',
  ].join('\n');
}

/** One case for each test, and one for a setup that did not pass. */
export function junitXml(suite: string, { setup, tests }: RunResult): string {
  const cases = setup.result === 'pass' ? tests : [setup, ...tests];
  const count = (tag: string) => cases.filter((section) => faultOf(section)?.tag === tag).length;
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
  return withoutUnwritable(
    [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<testsuites ${totals}>`,
      `  <testsuite name="${escapeAttribute(suite)}" ${totals}>`,
      ...cases.map((section) => testCase(suite, section)),
      '  </testsuite>',
      '</testsuites>\n',
    ].join('\n'),
  );
}
