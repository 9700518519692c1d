import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pack } from '../dist/src/features/packaging/archive/pack.js';
import { inProject } from '../scripts/project.js';
import { inventedLibrary, loadLibraries } from './artifacts.js';
import { atMost, median, peakMbOf, startCanonry, temporaryFolder } from './support.js';

const CORE = inProject('node_modules', 'hl7.fhir.r5.core');
const MEMORY_MB = 500;

export async function coreImportBench() {
  if (process.platform !== 'linux') return [];
  const files = readdirSync(CORE, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .map((path) => ({ path: `package${path.slice(CORE.length)}`, bytes: readFileSync(path) }));
  const resources = files.filter(({ path }) => /^package\/[A-Z][^/]*\.json$/.test(path)).length;
  const body = await pack(files);
  const server = await startCanonry(temporaryFolder());
  await loadLibraries(server, 0, 100);

  const began = performance.now();
  let isDone = false;
  const importing = fetch(`${server.base}/$import?fhirFromPackage=true`, {
    method: 'POST',
    headers: { authorization: `Bearer ${server.token}`, 'content-type': 'application/tar+gzip' },
    body,
  }).finally(() => (isDone = true));
  const waits = [];
  for (const { url, version } = inventedLibrary(3); !isDone; await pause(20)) {
    const asked = performance.now();
    const answer = await (await fetch(`${server.base}/$resolve?canonical=${url}`)).json();
    if (answer.version !== version) throw new Error('A lookup failed during the import');
    waits.push(performance.now() - asked);
  }
  const { parameter } = await (await importing).json();
  const [seconds, peak] = [(performance.now() - began) / 1000, peakMbOf(server.pid)];
  await server.stop();

  const created = parameter[0].valueInteger;
  const refused = parameter.filter(({ name }) => name === 'refused');
  // HL7 gave two of its examples one url and version.
  if (
    created + refused.length !== resources ||
    refused.some(({ part }) => !part[1].valueString.includes('both claim'))
  )
    throw new Error(`Only ${created} of ${resources} resources were imported`);
  const detail =
    `${Math.round(peak)} MB, ${created} resources in ${seconds.toFixed(0)} s; ${waits.length} lookups meanwhile, ` +
    `median ${median(waits).toFixed(0)} ms, slowest ${Math.max(...waits).toFixed(0)} ms`;
  return [
    atMost(
      `Peak memory importing hl7.fhir.r5.core, against ${MEMORY_MB} MB`,
      peak / MEMORY_MB,
      1,
      detail,
    ),
  ];
}
