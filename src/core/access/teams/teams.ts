import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Team } from '../../../contract/teams.js';
import { MEGABYTE, Settings } from '../../../settings.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { Database } from '../../storage/database.js';
import { FreshCache } from '../../storage/fresh-cache.js';
import type { Transaction } from '../../storage/session.js';
import { may, type Action, type Caller, type SignedIn } from '../permissions.js';
import { TeamRules, type Located } from './team-rules.js';
import { TeamEntity } from './team.entity.js';

const TEAMS_KEY = 'teams';

/** The stored teams, and the checks that need them. */
@Injectable()
export class Teams implements OnApplicationBootstrap {
  private readonly cache: FreshCache<TeamRules>;
  // An import asks once for each resource.
  private readonly inTransaction = new WeakMap<Transaction, Promise<TeamRules>>();

  constructor(
    private readonly database: Database,
    { cacheMb }: Settings,
  ) {
    this.cache = new FreshCache(database, Math.min(cacheMb, 1) * MEGABYTE, () => 1);
  }

  /** So that the first request costs what later ones do. */
  async onApplicationBootstrap(): Promise<void> {
    await this.rules();
  }

  rules(): Promise<TeamRules> {
    const transaction = this.database.openTransaction;
    if (transaction === undefined) return this.cache.get(TEAMS_KEY, () => this.load());
    const rules = this.inTransaction.get(transaction) ?? this.load();
    this.inTransaction.set(transaction, rules);
    return rules;
  }

  /** Demands the action on all of them, and gives the user's name for the record. */
  async demand(caller: Caller, action: Action, all: readonly Located[]): Promise<string> {
    if (caller.role !== 'admin') (await this.rules()).demand(caller, action, all);
    return (caller as SignedIn).user;
  }

  /** Lets in whoever has the role, or may take the action in some team. */
  async demandSomewhere(caller: Caller, action: Action): Promise<void> {
    if (!may(caller, action)) (await this.rules()).demandSomewhere(caller, action);
  }

  /** Call it inside a transaction. */
  async save(team: Team): Promise<void> {
    await this.changing().manager.upsert(TeamEntity, team, ['name']);
  }

  /** Call it inside a transaction. */
  async remove({ name }: Team): Promise<void> {
    await this.changing().manager.delete(TeamEntity, { name });
  }

  private changing(): Transaction {
    const { transaction } = this.database;
    transaction.changed.add(TEAMS_KEY);
    this.inTransaction.delete(transaction);
    transaction.onUndo(() => this.inTransaction.delete(transaction));
    return transaction;
  }

  private async load(): Promise<TeamRules> {
    const teams = await this.database.session.manager.find(TeamEntity);
    return new TeamRules(teams.sort((a, b) => compareBytes(a.name, b.name)));
  }
}
