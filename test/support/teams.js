import { randomUUID } from 'node:crypto';
import { diagnosticsOf, library } from './resources.js';

/** Gives the body, and throws if the request was refused. */
export async function accepted(request) {
  const { status, body, text } = await request;
  if (status >= 300) throw new Error(`It gave ${status}: ${text}`);
  return body;
}

/** Gives the reason, and fails unless the request was refused with 403. */
export async function forbidden(request) {
  const answer = await request;
  expect([answer.status, answer.text]).toEqual([403, expect.any(String)]);
  return diagnosticsOf(answer);
}

/** A team with a name, a prefix and users of its own. Its maintainer has the role author. */
export async function createTeam(server, settings = {}) {
  const name = settings.name ?? `t${randomUUID().slice(0, 8)}`;
  const { prefixes: [base] = [`http://example.org/${name}`] } = settings;
  await accepted(
    server.admin.post('/api/teams', {
      name,
      prefixes: [base],
      members: [`${name}-author`, `${name}-reviewer`],
      maintainers: [`${name}-maintainer`],
      ...settings,
    }),
  );
  const [author, reviewer, maintainer] = await Promise.all([
    server.user('author', `${name}-author`),
    server.user('reviewer', `${name}-reviewer`),
    server.user('author', `${name}-maintainer`),
  ]);
  const newUrl = () => `${base}/Library/${randomUUID()}`;
  const team = {
    name,
    base,
    author,
    reviewer,
    maintainer,
    newUrl,
    library: (fields) => library({ url: newUrl(), ...fields }),
    draft: (fields) => author.create(team.library(fields)),
    edit: (edit) => accepted(server.admin.request('PATCH', `/api/teams/${name}`, edit)),
    /** By its own reviewer and maintainer. Gives the root as released. */
    async release(draft) {
      await accepted(reviewer.operate(draft, 'approve'));
      return (await accepted(maintainer.operate(draft, 'release'))).entry[0].resource;
    },
  };
  return team;
}
