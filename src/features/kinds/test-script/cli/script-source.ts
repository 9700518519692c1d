import { readFile, realpath, stat } from 'node:fs/promises';
import { dirname, resolve, sep } from 'node:path';
import { explained } from '../../../../api/cli/client.js';
import { CommandFailed } from '../../../../api/cli/output.js';
import { type Canonry, RequestError, CanonryError } from '../../../../client/index.js';
import type { ConformanceSource } from '../../../../core/validation/definitions/fetched-definitions.js';
import { NotFound } from '../../../../fhir/errors.js';
import type { Resource } from '../../../../fhir/json.js';
import { parseStored } from '../../../../fhir/stored-json.js';
import { Payload, type ParseSettings } from '../payload.js';
import { storedFormsOf } from '../run-input.js';
import { boundReferencesOf, type BoundReferences } from './bound-references.js';

const isFile = (path: string) =>
  stat(path).then(
    (it) => it.isFile(),
    () => false,
  );

/** Where `canonry test` finds a script, its fixtures and its profiles: in files, else on the server. */
export class ScriptSource implements ConformanceSource {
  private scriptFolder: string | undefined;
  private bound: BoundReferences = new Map();

  constructor(
    private readonly client: Canonry,
    private readonly reading: ParseSettings,
    private readonly fixtureFolders: readonly string[],
  ) {}

  async script(name: string): Promise<Resource> {
    let script: Resource;
    if (await isFile(name)) {
      this.scriptFolder = dirname(name);
      script = new Payload(await readFile(name), this.reading).resource;
    } else if (name.includes(':') || /^TestScript\/[^/]+$/.test(name)) {
      script = parseStored(await this.stored(name));
      if (!name.includes('#')) this.bound = await boundReferencesOf(this.client, script);
    } else {
      throw new CommandFailed(`${name} is neither a file nor a canonical.`);
    }
    if (script.resourceType !== 'TestScript')
      throw new CommandFailed(`${name} is a ${script.resourceType}, not a TestScript.`);
    return script;
  }

  async fixtureAt(reference: string): Promise<Payload | undefined> {
    const file = await this.fileFor(reference);
    if (file !== undefined) return new Payload(await readFile(file), this.reading);
    for (const form of this.bound.has(reference) ? [reference] : storedFormsOf(reference)) {
      const bytes = await this.storedIfAny(form);
      if (bytes !== undefined) return new Payload(bytes, this.reading);
    }
    return undefined;
  }

  async find(_type: string, canonical: string): Promise<Resource | undefined> {
    const bytes = await this.storedIfAny(canonical).catch(() => undefined);
    return bytes && parseStored(bytes);
  }

  /** A fixture is sent to the target, so it is taken from the named folders and from nowhere else. */
  private async fileFor(reference: string): Promise<string | undefined> {
    const folders = await Promise.all(
      [this.scriptFolder ?? [], this.fixtureFolders].flat().map((it) => realpath(it)),
    );
    const names = [reference, reference.replace('/', '-')].flatMap((name) => [
      name,
      `${name}.json`,
      `${name}.xml`,
    ]);
    for (const path of folders.flatMap((folder) => names.map((name) => resolve(folder, name)))) {
      if (!/\.(json|xml)$/i.test(path) || !(await isFile(path))) continue;
      const real = await realpath(path);
      if (folders.some((folder) => real.startsWith(folder + sep))) return real;
      throw new NotFound(
        `${reference} is outside the script's folder. Allow its folder with --fixtures.`,
      );
    }
    return undefined;
  }

  private async stored(reference: string): Promise<Buffer> {
    const { connection } = this.client;
    const isRelative = /^[A-Z][A-Za-z]+\/[A-Za-z0-9][A-Za-z0-9.-]*(\/_history\/\d+)?$/.test(
      reference,
    );
    const { bytes } = await (isRelative
      ? connection.send('GET', `${connection.base}/${reference}`)
      : connection.send('GET', `${connection.base}/$resolve`, { query: { canonical: reference } }));
    return Buffer.from(bytes);
  }

  private async storedIfAny(reference: string): Promise<Buffer | undefined> {
    const path = this.bound.get(reference);
    if (path === null) return undefined;
    try {
      return await this.stored(path ?? reference);
    } catch (error) {
      if (error instanceof RequestError && [400, 404, 410].includes(error.status)) return undefined;
      throw error instanceof CanonryError
        ? new NotFound(
            `${reference} is in no file, and the repository did not give it: ${explained(error)}`,
          )
        : error;
    }
  }
}
