import { quoted, type Finding } from '../../../../fhir/finding.js';
import type { Resource } from '../../../../fhir/json.js';
import { pathOf, type PlacedAttachment } from './cql-attachments.js';
import { faultsOfCqlOptions } from './cql-options.js';
import type { Header } from './header.js';
import type { Diagnostic } from './translation.js';

const CODES: Record<string, string> = {
  'cql-include': 'not-found',
  'cql-model': 'not-found',
  'cql-limit': 'too-costly',
};

export const asFinding = (
  { severity, rule, line, column, message }: Diagnostic,
  cql: Pick<PlacedAttachment, 'position'>,
): Finding => ({
  severity,
  code: severity === 'error' ? (CODES[rule] ?? 'invalid') : 'informational',
  rule,
  path: pathOf(cql),
  position: { line, column },
  message: `CQL line ${line}, column ${column}: ${message}`,
  // A fault in one library shows in all that include it.
  cause: message
    .replace(/^In .*?, at its line \d+, column \d+: /, '')
    .replace(/, which .*? needs,/, '')
    .replace(/\.$/, ''),
});

export const optionDiagnostics = (library: Resource): Diagnostic[] =>
  faultsOfCqlOptions(library).map((fault) => ({
    severity: 'warning',
    rule: 'cql-options',
    message: `A value in the Library's cqf-cqlOptions is not used. ${fault}`,
    line: 1,
    column: 1,
  }));

/** Others include a Library by its name and version, so its CQL has to answer to them. */
export function identityDiagnostics(
  { name, version, status }: Resource,
  { library }: Header,
): Diagnostic[] {
  if (library === undefined) return [];
  const { line, column } = library;
  const diagnostics: Diagnostic[] = [];
  if (name !== library.name) {
    const message =
      typeof name === 'string'
        ? `The Library's name is ${quoted(name)}, but its CQL calls itself ${quoted(library.name)}. Make them the same.`
        : `The Library has no name, so nothing can include it. Set Library.name to ${quoted(library.name)}, as its CQL calls itself.`;
    diagnostics.push({ severity: 'error', rule: 'cql-name', message, line, column });
  }
  if (
    typeof version === 'string' &&
    library.version !== undefined &&
    ![library.version, `${library.version}-draft`].includes(version)
  ) {
    const message = `The Library's version is ${quoted(version)}, but its CQL says ${quoted(library.version)}. It can be neither included by version nor released until they are the same.`;
    // What was released so cannot be mended any more.
    const severity = status === 'active' || status === 'retired' ? 'warning' : 'error';
    diagnostics.push({ severity, rule: 'cql-version', message, line, column });
  }
  return diagnostics;
}
