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

export interface JUnitSuite {
  name: string;
  cases: readonly JUnitCase[];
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

function totalsOf(cases: readonly JUnitCase[]): string {
  const count = (tag: string) => cases.filter(({ fault }) => fault?.tag === tag).length;
  return `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
}

const junitXmlOf = (suites: readonly JUnitSuite[]): string =>
  withoutUnwritable(
    [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<testsuites ${totalsOf(suites.flatMap(({ cases }) => cases))}>`,
      ...suites.flatMap(({ name, cases }) => [
        `  <testsuite name="${escapeAttribute(name)}" ${totalsOf(cases)}>`,
        ...cases.map((it) => caseXml(name, it)),
        '  </testsuite>',
      ]),
      '</testsuites>\n',
    ].join('\n'),
  );

export const writeJUnit = (file: string, suites: readonly JUnitSuite[]): Promise<void> =>
  writeFile(file, junitXmlOf(suites)).catch((error: unknown) => {
    throw new CommandFailed(`The JUnit file cannot be written: ${messageOf(error)}`);
  });
