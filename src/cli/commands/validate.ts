import { readFile } from 'node:fs/promises';
import { Command } from 'commander';
import { Client, jsonIn, RequestRefused } from '../../api/cli/client.js';
import { repeatable, withClientFlags, type ClientFlags } from '../../api/cli/flags.js';
import { printJson, printLine } from '../../api/cli/output.js';
import { kindByName } from '../../features/packaging/files/file-kinds.js';
import { listFiles } from '../../features/packaging/files/local-files.js';
import { Refusal } from '../../fhir/errors.js';
import { describeFinding, isError, type Finding } from '../../fhir/finding.js';
import { findingsIn } from '../../fhir/outcome.js';
import { decodeText } from '../../fhir/text/text.js';

const asError = (message: string): Finding => ({ severity: 'error', code: 'structure', message });

async function findingsOfText(
  client: Client,
  text: string,
  profile: string[] | undefined,
): Promise<Finding[]> {
  try {
    const type = /^\s*</.test(text) ? 'xml' : 'json';
    const headers = { 'content-type': `application/fhir+${type}; charset=utf-8` };
    return findingsIn(
      jsonIn(
        await client.send(`${client.base}/$validate`, {
          method: 'POST',
          query: { profile },
          headers,
          body: Buffer.from(text),
        }),
      ),
    );
  } catch (error) {
    if (error instanceof RequestRefused && [400, 413].includes(error.status))
      return error.reasons.map(asError);
    throw error;
  }
}

/** Nothing, for a file that was only come across in a folder and is no FHIR. */
async function findingsOfFile(
  client: Client,
  file: string,
  isNamed: boolean,
  profile: string[] | undefined,
): Promise<Finding[] | undefined> {
  const kind = kindByName(file);
  if (kind === 'archive' || kind === 'cql')
    return isNamed
      ? [asError('Only FHIR resources, in JSON, NDJSON or XML, are validated.')]
      : undefined;
  let text: string;
  try {
    text = decodeText(await readFile(file));
  } catch (error) {
    if (error instanceof Refusal) return [asError(error.message)];
    throw error;
  }
  if (!isNamed && !/"resourceType"|xmlns(:\w+)?\s*=\s*["']http:\/\/hl7\.org\/fhir["']/.test(text))
    return undefined;
  if (kind !== 'ndjson') return findingsOfText(client, text, profile);

  const findings: Finding[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const found = line.trim() === '' ? [] : await findingsOfText(client, line, profile);
    findings.push(
      ...found.map((finding) => ({
        ...finding,
        message: `${finding.message} (line ${index + 1} of the file)`,
      })),
    );
  }
  return findings;
}

async function validate(
  paths: string[],
  flags: ClientFlags & { profile?: string[] },
): Promise<void> {
  const client = new Client(flags);
  const { files: listed, ignored, refused } = await listFiles(paths);
  const unusable = [...refused, ...ignored.filter(({ file }) => paths.includes(file))];
  const results = unusable.map(({ file, reason }) => ({ file, findings: [asError(reason)] }));
  for (const { name } of listed) {
    const findings = await findingsOfFile(client, name, paths.includes(name), flags.profile);
    if (findings === undefined) ignored.push({ file: name, reason: 'It is not FHIR.' });
    else results.push({ file: name, findings });
  }

  const files = results.map(({ file, findings }) => ({
    file,
    valid: !findings.some(isError),
    findings,
  }));
  const invalid = files.filter(({ valid }) => !valid).length;
  if (invalid > 0) process.exitCode = 1;
  if (flags.json) {
    printJson({
      valid: invalid === 0,
      files,
      ignored: ignored.filter(({ file }) => !paths.includes(file)),
    });
    return;
  }
  for (const { file, findings } of files) {
    if (findings.length > 0) printLine(file);
    for (const finding of findings)
      printLine(
        `  ${finding.severity}  ${describeFinding(finding)}${finding.rule ? ` [${finding.rule}]` : ''}`,
      );
  }
  printLine(`${files.length} checked, ${invalid} with errors.`);
}

export const validateCommand = (): Command =>
  withClientFlags(new Command('validate'))
    .description('print what is wrong with resources, and store nothing')
    .argument('<path...>', 'files and folders')
    .addOption(
      repeatable(
        '--profile <canonical>',
        'a profile to check, beside those in meta.profile; may repeat',
      ),
    )
    .action(validate);
