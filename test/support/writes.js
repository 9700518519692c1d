// Requests that write, each giving `{status, text}` however its route reports a refusal.
import { formOf } from './guides.js';
import { valuesIn } from './resources.js';

/** A resource's address, as GraphQL's arguments. */
export const at = ({ resourceType: type, id }) => ({ type, id });

export const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;

export const jsonPatch = (path, value) => [{ op: 'replace', path: `/${path}`, value }];

export const patch = (client, path, operations) =>
  client.request('PATCH', path, operations, { 'content-type': 'application/json-patch+json' });

/** An import and a push answer 200, and list what they refused. */
const byReport = (reasons) => ({
  status: reasons.length === 0 ? 200 : reasons.every((it) => /team/.test(it)) ? 403 : 422,
  text: reasons.join('\n'),
});

export async function importing(client, resource, query = '') {
  const answer = await client.post(`$import?name=in.json&${query}`, resource);
  if (answer.status !== 200) return answer;
  return byReport(valuesIn(answer.body, 'refused').map(({ reason }) => reason));
}

export async function pushing(client, files, query = {}) {
  const path = `/api/change-sets/push?${new URLSearchParams(query)}`;
  const answer = await client.post(path, formOf(files));
  if (answer.status !== 200) return answer;
  return byReport(answer.body.refused.map(({ reason }) => reason));
}

/** `type` is `transaction` or `batch`. */
export async function inBundle(client, type, method, url, resource) {
  const entry = [{ request: { method, url }, resource }];
  const answer = await client.post('', { resourceType: 'Bundle', type, entry });
  if (answer.status !== 200) return answer;
  return { status: parseInt(answer.body.entry[0].response.status), text: answer.text };
}

export const publishing = (client, resource) =>
  client.post('$publish', {
    resourceType: 'Bundle',
    type: 'transaction',
    entry: [{ request: { method: 'POST', url: resource.resourceType }, resource }],
  });

function literalOf(value) {
  if (Array.isArray(value)) return `[${value.map(literalOf).join()}]`;
  return typeof value === 'object' && value !== null
    ? `{${argumentsOf(value)}}`
    : JSON.stringify(value);
}

const argumentsOf = (args) =>
  Object.entries(args)
    .map(([name, value]) => `${name}: ${literalOf(value)}`)
    .join();

export async function mutating(client, name, args, selection = '{ __typename }') {
  const { data, errors } = await client.graphql(
    `mutation { it: ${name}(${argumentsOf(args)}) ${selection} }`,
  );
  if (errors) return { status: errors[0].extensions.status, text: errors[0].message };
  return { ...byReport(data.it.refused?.map(({ reason }) => reason) ?? []), body: data.it };
}
