import { createPrivateKey, type KeyObject } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SharedMemory } from '../../../core/storage/shared-memory.js';
import { reasonOfSystemError, Unreadable } from '../../../fhir/errors.js';
import { decodeText } from '../../../fhir/text/text.js';
import type { Settings } from '../../../settings.js';
import { pemOf, readPrivateKey } from './key-forms.js';

const BYTES_FOR_A_KEY = 256;

function keyInFile(path: string): KeyObject {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Unreadable(
      `The signing key in ${path} cannot be read. ${reasonOfSystemError(error)}`,
    );
  }
  return readPrivateKey(decodeText(bytes), path);
}

/** Where this server's private key is: in a setting, or else in its data folder. Never in the database. */
export class KeyStore {
  readonly file: string;
  /** The name of the setting that gives it. */
  readonly setting: string | undefined;
  /** A key that is not in the file, as PEM, where every thread sees it. */
  private readonly memory: Buffer;

  constructor({ data, signingKey, signingKeyFile }: Settings, shared = new SharedMemory()) {
    this.memory = Buffer.from(shared.block('signing key', BYTES_FOR_A_KEY));
    this.file = join(data, 'signing-key');
    if (signingKey !== undefined) {
      this.setting = 'CANONRY_SIGNING_KEY';
      this.inMemory ??= readPrivateKey(signingKey, this.setting);
    } else if (signingKeyFile !== undefined) {
      this.setting = '--signing-key-file';
      this.inMemory ??= keyInFile(signingKeyFile);
    }
  }

  /** The file is read each time, since a server that shares the folder may have rotated it. */
  read(): KeyObject | undefined {
    return this.inMemory ?? (existsSync(this.file) ? keyInFile(this.file) : undefined);
  }

  /** Gives the reason if the key could only be kept in memory. */
  keep(key: KeyObject): string | undefined {
    const partial = `${this.file}.partial`;
    try {
      mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
      rmSync(partial, { force: true });
      writeFileSync(partial, pemOf(key), { mode: 0o600, flag: 'wx', flush: true });
      renameSync(partial, this.file);
      this.inMemory = undefined;
      return undefined;
    } catch (error) {
      this.inMemory = key;
      return reasonOfSystemError(error);
    }
  }

  private get inMemory(): KeyObject | undefined {
    const length = this.memory.indexOf(0);
    return length === 0 ? undefined : createPrivateKey(this.memory.toString('latin1', 0, length));
  }

  private set inMemory(key: KeyObject | undefined) {
    this.memory.fill(0).write(key ? pemOf(key) : '', 'latin1');
  }
}
