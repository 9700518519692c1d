import { diagnosticsOf, resourcesIn, valuesIn } from './resources.js';

export const SHAREABLE = {
  name: 'Invented',
  title: 'Invented',
  experimental: true,
  publisher: 'Tests',
  description: 'Invented for a test.',
};

/** An author, a reviewer and an admin on a server, and the steps that they take together. */
export class Team {
  static async of(server) {
    const [author, reviewer] = [await server.user('author'), await server.user('reviewer')];
    return Object.assign(new Team(), { author, reviewer, admin: server.admin });
  }

  /** Approves a draft, and gives the answer to its release. */
  async tryRelease(draft, input) {
    await this.reviewer.operate(draft, 'approve');
    return this.admin.operate(draft, 'release', input);
  }

  /** Gives the root as released, and throws if that is refused. */
  async release(draft, input) {
    const answer = await this.tryRelease(draft, input);
    if (answer.status !== 200) throw new Error(diagnosticsOf(answer));
    return resourcesIn(answer.body)[0];
  }

  async createAndRelease(resource) {
    return this.release(await this.author.create(resource));
  }

  /** Gives the new drafts, the root first. */
  async draft(released, version) {
    const answer = await this.author.operate(released, 'draft', { version });
    if (answer.status !== 200) throw new Error(diagnosticsOf(answer));
    return resourcesIn(answer.body);
  }

  async edit({ resourceType, id }, fields, client = this.author) {
    const { body } = await client.get(`${resourceType}/${id}`, { _comments: false });
    return client.put(`${resourceType}/${id}`, { ...body, ...fields });
  }

  async lockOf(release, client = this.admin) {
    const { body } = await client.operate(release, 'lock');
    const [[digest], [reconstructed]] = ['digest', 'reconstructed'].map((it) => valuesIn(body, it));
    return { digest, reconstructed, entries: valuesIn(body, 'entry') };
  }

  async statusOf(draft) {
    const { body } = await this.author.operate(draft, 'review-status');
    return {
      state: valuesIn(body, 'state')[0],
      unmet: Object.fromEntries(
        valuesIn(body, 'gate').flatMap(({ name, met, message }) => (met ? [] : [[name, message]])),
      ),
      warnings: valuesIn(body, 'warning'),
      externals: valuesIn(body, 'external'),
    };
  }
}

/** The warnings in the answer to a step of the lifecycle. */
export const warningsIn = ({ body }) =>
  (body.entry[0].response.outcome?.issue ?? []).map(({ diagnostics }) => diagnostics);
