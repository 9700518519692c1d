import { readFile } from 'node:fs/promises';
import { CommandFailed } from '../../../../api/cli/output.js';
import { Settings } from '../../../../settings.js';
import { listFiles } from '../../../packaging/files/local-files.js';
import { Payload } from '../payload.js';

const SAYS_TEST_SCRIPT = /"resourceType"\s*:\s*"TestScript"|<(\w+:)?TestScript[\s>]/;

/** One that says it is a script and cannot be read counts, so that its fault is reported. */
function isScript(bytes: Buffer): boolean {
  // Without the NULs, UTF-16 reads as ASCII does.
  if (!SAYS_TEST_SCRIPT.test(bytes.toString('latin1').replaceAll('\0', ''))) return false;
  const resource = new Payload(bytes, { fhir: 'r4', maxDepth: new Settings().maxDepth })
    .resourceIfAny;
  return resource === undefined || resource.resourceType === 'TestScript';
}

/** The TestScripts in a folder and below it, in the order of their paths. Other files may be fixtures. */
export async function scriptFilesIn(folder: string): Promise<string[]> {
  const { files, refused } = listFiles([folder]);
  const [unreadable] = refused;
  if (unreadable) throw new CommandFailed(`${unreadable.file}: ${unreadable.reason}`);
  const scripts = [];
  // A guide's built folders hold copies of its scripts.
  for (const { name } of files.filter(({ isBuiltCopy }) => !isBuiltCopy))
    if (isScript(await readFile(name))) scripts.push(name);
  if (scripts.length > 0) return scripts;
  throw new CommandFailed(
    `${folder} holds no TestScript. For a guide's test cases, use "canonry check".`,
  );
}
