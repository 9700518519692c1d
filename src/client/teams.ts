import type { Team, TeamSettings } from '../contract/teams.js';
import { type Connection, pathStep } from './connection.js';

const PATH = '/api/teams';

/** Changing a team takes an admin. */
export class Teams {
  constructor(private readonly connection: Connection) {}

  create(json: Pick<Team, 'name' | 'prefixes'> & Partial<TeamSettings>): Promise<Team> {
    return this.connection.json('POST', PATH, { json });
  }

  list(): Promise<Team[]> {
    return this.connection.json('GET', PATH);
  }

  async read(name: string): Promise<Team> {
    return this.connection.json('GET', `${PATH}/${pathStep(name)}`);
  }

  /** Each list that is given takes the old one's place. */
  async edit(name: string, json: Partial<TeamSettings>): Promise<Team> {
    return this.connection.json('PATCH', `${PATH}/${pathStep(name)}`, { json });
  }

  async delete(name: string): Promise<void> {
    await this.connection.send('DELETE', `${PATH}/${pathStep(name)}`);
  }
}
