import { generateKeyPairSync, type KeyObject } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { PublicKeySet, SigningKey } from '../../../contract/signatures.js';
import { AuditLog } from '../../../core/access/audit-log.js';
import { actingUser, demand, type Caller } from '../../../core/access/permissions.js';
import { Database } from '../../../core/storage/database.js';
import { SharedMemory } from '../../../core/storage/shared-memory.js';
import { Refusal } from '../../../fhir/errors.js';
import { Settings } from '../../../settings.js';
import { SigningKeyEntity, type SigningKeyRow } from '../signature.entities.js';
import { ALGORITHM, sign } from '../signed-text.js';
import type { Statement } from '../statement.js';
import { jwkOf, keyIdOf, publicPartOf } from './key-forms.js';
import { KeyStore } from './key-store.js';

type Signer = (statement: Statement) => Promise<string>;

interface HeldKey {
  privateKey: KeyObject;
  row: SigningKeyRow;
}

const shown = ({ id, state, createdAt }: SigningKeyRow): SigningKey => ({ id, state, createdAt });

const currentAmong = (rows: readonly SigningKeyRow[]) =>
  rows.find(({ state }) => state === 'current');

function rowOf(privateKey: KeyObject | undefined, rows: readonly SigningKeyRow[]) {
  const own = privateKey && publicPartOf(privateKey);
  return rows.find(({ publicKey }) => publicKey === own);
}

/** The repository's public keys, and the private key that this server signs with. */
@Injectable()
export class SigningKeys {
  private openedStore: KeyStore | undefined;

  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
    private readonly shared: SharedMemory,
  ) {}

  /** Makes the first key, or says that this server lacks the current one. */
  async start(): Promise<void> {
    if (rowOf(this.store.read(), await this.rows())?.state === 'current') return;
    await this.database.write(async () => {
      const current = currentAmong(await this.rows());
      // It makes its spare key only when it has something to sign.
      const waits = current !== undefined && this.mayHavePeers && this.store.read() === undefined;
      const held = waits ? undefined : await this.held();
      if (current !== undefined && held?.row.state !== 'current') this.warnOfLack(current);
    });
  }

  /** Call it inside the transaction that stores the signatures. */
  async signer(): Promise<Signer> {
    const { privateKey, row } = await this.held();
    return (statement) => sign(statement, privateKey, row.id);
  }

  async publicKeys(): Promise<PublicKeySet> {
    const keys = (await this.rows()).map(({ id, publicKey }) => {
      return { ...jwkOf(publicKey), kid: id, alg: ALGORITHM, use: 'sig' } as const;
    });
    return { keys };
  }

  async list(caller: Caller): Promise<SigningKey[]> {
    demand(caller, 'manage-keys');
    return (await this.rows()).map(shown);
  }

  rotate(caller: Caller): Promise<SigningKey> {
    const admin = actingUser(caller, 'manage-keys');
    const { setting } = this.store;
    if (setting !== undefined)
      throw new Refusal('conflict', {
        code: 'business-rule',
        message: `The signing key is given by ${setting}. To rotate it, put a new key there, and restart each server.`,
      });
    return this.database.write(async () => {
      const row = await this.add(this.newKey(), 'current');
      await this.audit.record(admin, 'add-signing-key', { id: row.id });
      return shown(row);
    });
  }

  /** Only a server that signs reads a key, so `canonry check` never does. */
  private get store(): KeyStore {
    return (this.openedStore ??= new KeyStore(this.settings, this.shared));
  }

  /** Then another server may have the current key, and this one must not take its place unasked. */
  private get mayHavePeers(): boolean {
    return this.database.dialect === 'postgres';
  }

  /** Newest first. */
  private rows(): Promise<SigningKeyRow[]> {
    return this.database.session.manager.find(SigningKeyEntity, {
      order: { createdAt: 'DESC', id: 'ASC' },
    });
  }

  /** This server's key, which is among the public keys before anything is signed with it. */
  private async held(): Promise<HeldKey> {
    const [rows, own] = [await this.rows(), this.store.read()];
    const [row, current] = [rowOf(own, rows), currentAmong(rows)];
    const isGiven = this.store.setting !== undefined;
    if (own && row?.state === 'spare' && isGiven)
      return { privateKey: own, row: await this.add(own, 'current', row.createdAt) };
    if (own && row && (row.state !== 'rotated' || isGiven)) return { privateKey: own, row };

    const privateKey = own && !row ? own : this.newKey();
    const isSpare = current !== undefined && !isGiven && this.mayHavePeers;
    const added = await this.add(privateKey, isSpare ? 'spare' : 'current');
    // Not in the audit log, which a start must leave as a backup had it.
    if (current !== undefined)
      this.warn(
        `This server lacks the signing key ${current.id}, so its own, ${added.id}, is now ${isSpare ? 'a spare' : 'the current'} key. Earlier signatures stay valid. Whoever verifies new releases must fetch the public keys again.`,
      );
    return { privateKey, row: added };
  }

  /** The file comes before the row: a key that is in the file alone is added when it is next read. */
  private newKey(): KeyObject {
    const { privateKey } = generateKeyPairSync('ed25519');
    const fault = this.store.keep(privateKey);
    if (fault !== undefined)
      this.warn(
        `The signing key cannot be kept in ${this.store.file}, and is lost when this server stops. ${fault} Give one with --signing-key-file.`,
      );
    return privateKey;
  }

  private async add(
    privateKey: KeyObject,
    state: SigningKey['state'],
    createdAt = new Date().toISOString(),
  ): Promise<SigningKeyRow> {
    const [{ manager }, publicKey] = [this.database.transaction, publicPartOf(privateKey)];
    const row = { id: await keyIdOf(publicKey), publicKey, state, createdAt };
    if (state === 'current')
      for (const earlier of ['current', 'spare'] as const)
        await manager.update(SigningKeyEntity, { state: earlier }, { state: 'rotated' });
    await manager.upsert(SigningKeyEntity, row, ['id']);
    return row;
  }

  private warnOfLack({ id }: SigningKeyRow): void {
    const { setting, file } = this.store;
    const remedy =
      setting === undefined
        ? `Copy the file signing-key from the server that has it to ${file}, or give it to every server with --signing-key-file. If it is lost, run "canonry key rotate".`
        : `${setting} gives a key that has been rotated. Give it the current one.`;
    this.warn(
      `This server lacks the current signing key, ${id}, and will sign releases with another. ${remedy}`,
    );
  }

  private warn(message: string): void {
    this.database.changes.warn({}, message);
  }
}
