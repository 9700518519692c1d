import { quoted, type Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { pathOf, type Placed } from './cql-attachments.js';
import type { Header } from './header.js';
import type { Diagnostic } from './translation.js';

const CODES: Record<string, string> = {
  'cql-include': 'not-found',
  'cql-model': 'not-found',
  'cql-limit': 'too-costly',
};

export const asFinding = (
  { severity, rule, line, column, message }: Diagnostic,
  cql: Placed,
): Finding => ({
  severity,
  code: severity === 'error' ? (CODES[rule] ?? 'invalid') : 'informational',
  rule,
  path: pathOf(cql),
  position: { line, column },
  message: `CQL line ${line}, column ${column}: ${message}`,
});

/** Others include a Library by its name and version, so its CQL has to answer to them. */
export function identityDiagnostics(
  { name, version }: Resource,
  { library }: Header,
): Diagnostic[] {
  if (library === undefined) return [];
  const { line, column } = library;
  const diagnostics: Diagnostic[] = [];
  if (typeof name === 'string' && name !== library.name) {
    const message = `The Library's name is ${quoted(name)}, but its CQL calls itself ${quoted(library.name)}. Make them the same.`;
    diagnostics.push({ severity: 'error', rule: 'cql-name', message, line, column });
  }
  if (
    typeof version === 'string' &&
    library.version !== undefined &&
    ![library.version, `${library.version}-draft`].includes(version)
  ) {
    const message = `The Library's version is ${quoted(version)}, but its CQL says ${quoted(library.version)}. It cannot be included by version until they are the same.`;
    diagnostics.push({ severity: 'warning', rule: 'cql-version', message, line, column });
  }
  return diagnostics;
}
