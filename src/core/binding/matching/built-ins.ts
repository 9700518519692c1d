import { readFileSync } from 'node:fs';
import { installedPath } from '../../../installation.js';
import type { Offer } from '../graph/attachment-readers.js';
import { isByName, type Edge } from '../graph/edge.js';
import { readTarget } from '../graph/targets.js';

/** A Library that ships with Canonry. It counts as released, and is not stored. */
export interface BuiltIn extends Pick<Offer, 'form' | 'name' | 'digest'> {
  /** The FHIR package that publishes it. */
  packageId: string;
  packageVersion: string;
  url: string;
  version: string;
}

const read = (name: string): Buffer =>
  readFileSync(installedPath('dist', 'definitions', 'cql', `${name}.json`));

let builtIns: BuiltIn[] | undefined;

export const allBuiltIns = (): BuiltIn[] =>
  (builtIns ??= JSON.parse(read('index').toString()) as BuiltIn[]);

/** The Library as JSON. Its first attachment is the source. */
export const bodyOfBuiltIn = ({ name }: BuiltIn): Buffer => read(name);

/** The one that an edge names, whether or not a stored copy takes its place. */
export function builtInFor(edge: Edge): BuiltIn | undefined {
  const { url, version } = isByName(edge) ? { ...edge.cql, url: '' } : readTarget(edge.target);
  return allBuiltIns().find(
    (it) =>
      (it.url === url || (it.form === edge.form && it.name === edge.cql?.name)) &&
      (version ?? it.version) === it.version,
  );
}
