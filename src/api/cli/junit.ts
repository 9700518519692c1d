import { writeFile } from 'node:fs/promises';
import { messageOf } from '../../fhir/errors.js';
import { escapeAttribute, escapeText, withoutUnwritable } from '../../fhir/xml/escape.js';
import { CommandFailed } from './output.js';

export interface JUnitCase {
  name: string;
  /** By default, the suite's name. */
  classname?: string | undefined;
  seconds?: number | undefined;
  /** Why it did not pass. */
  fault?: { tag: 'failure' | 'error' | 'skipped'; message: string } | undefined;
  log: string;
}

function caseXml(
  suite: string,
  { name, classname = suite, seconds, fault, log }: JUnitCase,
): string {
  const time = seconds === undefined ? '' : ` time="${seconds.toFixed(3)}"`;
  return [
    `    <testcase classname="${escapeAttribute(classname)}" name="${escapeAttribute(name)}"${time}>`,
    ...(fault ? [`      <${fault.tag} message="${escapeAttribute(fault.message)}"/>`] : []),
    `      <system-out>${escapeText(log)}</system-out>`,
    '    </testcase>',
  ].join('\n');
}

export function junitXmlOf(suite: string, cases: readonly JUnitCase[]): string {
  const count = (tag: string) => cases.filter(({ fault }) => fault?.tag === tag).length;
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
  return withoutUnwritable(
    [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<testsuites ${totals}>`,
      `  <testsuite name="${escapeAttribute(suite)}" ${totals}>`,
      ...cases.map((it) => caseXml(suite, it)),
      '  </testsuite>',
      '</testsuites>\n',
    ].join('\n'),
  );
}

export const writeJUnit = (file: string, xml: string): Promise<void> =>
  writeFile(file, xml).catch((error: unknown) => {
    throw new CommandFailed(`The JUnit file cannot be written: ${messageOf(error)}`);
  });
