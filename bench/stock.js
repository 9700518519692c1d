import { loadArtifacts } from './artifacts.js';
import { peakMbOf, startCanonry, temporaryFolder } from './support.js';

const stocks = new Map();

async function fill(size) {
  const folder = temporaryFolder();
  const server = await startCanonry(folder);
  await loadArtifacts(server, 0, size);
  const importPeakMb = process.platform === 'linux' ? peakMbOf(server.pid) : undefined;
  await server.stop();
  return { folder, importPeakMb };
}

/** A data folder with this many invented artifacts, filled once in a run. Do not write to it. */
export function stockOf(size) {
  if (!stocks.has(size)) stocks.set(size, fill(size));
  return stocks.get(size);
}
