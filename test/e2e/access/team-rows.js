// For each route and mutation that writes: who may use it on a team's artifact, and a request that does.
import { randomUUID } from 'node:crypto';
import { packageWith } from '../../support/archives.js';
import { patient } from '../../support/cql-cases.js';
import { step } from '../../support/guides.js';
import { attachment, library } from '../../support/resources.js';
import { accepted } from '../../support/teams.js';
import {
  at,
  importing,
  inBundle,
  jsonPatch,
  mutating,
  patch,
  pathOf,
  publishing,
  pushing,
} from '../../support/writes.js';

/** The outsider is a reviewer, and maintains another team. The member is a reviewer, and the maintainer an author. */
export const COLUMNS = ['outsider', 'member', 'maintainer'];

const ANYONE = COLUMNS;
const MEMBERS = ['member', 'maintainer'];
const REVIEWERS = ['member'];
const MAINTAINERS = ['maintainer'];
const ADMINS = [];

const SETS = '/api/change-sets';
const RETITLE = jsonPatch('title', 'Other');
const REPORT = '{ refused { reason } }';

const retitled = (resource) => ({ ...resource, title: 'Other' });
const fileOf = (resource) => ({ name: 'input/resources/It.json', text: JSON.stringify(resource) });

// What a request is about. Each is made anew by another member of the team.

const unstored = ({ team }) => team.library();
const draft = ({ team }) => team.draft();
const release = ({ team, admin }) => admin.create(team.library({ status: 'active' }));
const logic = ({ team }) =>
  team.draft({
    content: [attachment('text/cql', "library Invented version '1.0.0'\ndefine One: 1")],
  });
const folder = ({ team }) => {
  const base = `${team.base}/${randomUUID()}`;
  return { base, file: fileOf(library({ id: 'It', url: `${base}/Library/It` })) };
};
const movable = async (given) => ({
  from: await given.admin.create(library({ status: 'active' })),
  url: given.team.newUrl(),
});

async function changeSet({ team }, fields) {
  const { url } = await team.draft(fields);
  const { id } = await accepted(team.author.post(SETS, { title: 'Invented', members: [url] }));
  return { id, url };
}
const changeSetAndDraft = async (given) => ({
  ...(await changeSet(given)),
  other: (await draft(given)).url,
});
const flawed = (given) => changeSet(given, { description: undefined });
const WAIVER = { rule: 'cardinality', reason: 'Accepted.' };
async function waived(given) {
  const { id } = await flawed(given);
  const { waivers } = await accepted(step(given.admin, id, 'waivers', WAIVER));
  return { id, waiverId: waivers[0].id };
}

const THREAD = { commentType: 'review', text: 'Why?' };
const commented = (subject, name, byCaller) => async (given) => {
  const it = await subject(given);
  const address = it.resourceType ? at(it) : { id: it.id };
  const client = byCaller ? given.caller : given.team.author;
  const { id } = await accepted(mutating(client, name, { ...address, ...THREAD }, '{ id }'));
  return { it, address: { ...address, commentId: id }, id };
};
const thread = commented(draft, 'comment', false);
const ownThread = commented(draft, 'comment', true);
const sharedThread = commented(changeSet, 'commentOnChangeSet', false);
const ownSharedThread = commented(changeSet, 'commentOnChangeSet', true);

const CASE = { data: [patient()] };
async function testCase({ team }, artifact = team.draft()) {
  const { url, id: artifactId } = await artifact;
  const { id } = await accepted(team.author.post('/api/test-cases', { url, name: 'a', ...CASE }));
  return { id, url, artifactId };
}
const runnable = (given) => testCase(given, logic(given));

async function npmBody({ team }) {
  const name = `example.${randomUUID()}`;
  const archive = await packageWith({ name }, team.library({ status: 'active' }));
  const _attachments = { 'it.tgz': { data: archive.toString('base64') } };
  return { name, versions: { '1.0.0': {} }, _attachments };
}

const operating = (name, input) => (client, it) => client.operate(it, name, input);
const stepping = (name, body) => (client, it) => step(client, it.id, name, body);
const sending = (method, path, body) => (client, it) =>
  client.request(method, path(it), body?.(it));
/** The mutation is the one that its row is named for. */
const giving = (args, selection) => (client, it, name) =>
  mutating(client, name, args(it), selection);
const onArtifact = (args, selection) => giving((it) => ({ ...at(it), ...args }), selection);
const onId = (args, selection) => giving(({ id }) => ({ id, ...args }), selection);

const byUrl = ({ url }) => `Library?url=${url}`;
const setPath = ({ id }) => `${SETS}/${id}`;
const casePath = ({ id }) => `/api/test-cases/${id}`;
const activated = (it) => ({ ...it, status: 'active' });
const retired = (it) => ({ ...it, status: 'retired' });
const NEXT = { version: '2.0.0' };

const inBundles = (type) => [
  ['POST', MEMBERS, unstored, (c, it) => inBundle(c, type, 'POST', 'Library', it)],
  ['POST', MEMBERS, draft, (c, it) => inBundle(c, type, 'PUT', pathOf(it), retitled(it))],
  ['POST', MEMBERS, draft, (c, it) => inBundle(c, type, 'DELETE', pathOf(it))],
  ['POST', REVIEWERS, draft, (c, it) => inBundle(c, type, 'POST', `${pathOf(it)}/$approve`)],
  ['POST', MAINTAINERS, draft, (c, it) => inBundle(c, type, 'POST', `${pathOf(it)}/$release`)],
];

/** `[name, who may, what it is about, the request]`. A name may have several rows. */
export const TEAM_ROWS = [
  ...inBundles('transaction'),
  ...inBundles('batch'),
  ['POST {type}', MEMBERS, unstored, (c, it) => c.post('Library', it)],
  ['POST {type}', ADMINS, unstored, (c, it) => c.post('Library', activated(it))],
  ['PUT {type}', MEMBERS, unstored, sending('PUT', byUrl, retitled)],
  ['PUT {type}', MEMBERS, draft, sending('PUT', byUrl, retitled)],
  ['PATCH {type}', MEMBERS, draft, (c, it) => patch(c, byUrl(it), RETITLE)],
  ['DELETE {type}', MEMBERS, draft, sending('DELETE', byUrl)],
  ['PUT {type}/{id}', MEMBERS, unstored, (c, it) => c.put(`Library/${randomUUID()}`, it)],
  ['PUT {type}/{id}', MEMBERS, draft, sending('PUT', pathOf, retitled)],
  ['PUT {type}/{id}', MAINTAINERS, draft, sending('PUT', pathOf, activated)],
  ['PUT {type}/{id}', MAINTAINERS, release, sending('PUT', pathOf, retired)],
  ['PATCH {type}/{id}', MEMBERS, draft, (c, it) => patch(c, pathOf(it), RETITLE)],
  [
    'PATCH {type}/{id}',
    MAINTAINERS,
    draft,
    (c, it) => patch(c, pathOf(it), jsonPatch('status', 'active')),
  ],
  ['DELETE {type}/{id}', MEMBERS, draft, sending('DELETE', pathOf)],
  [
    'DELETE {type}/{id}',
    ADMINS,
    ({ team, admin }) => admin.create(retired(team.library())),
    sending('DELETE', pathOf),
  ],
  ['$import', MEMBERS, unstored, (c, it) => importing(c, it)],
  ['$import', MEMBERS, draft, (c, it) => importing(c, retitled(it))],
  ['$import', ADMINS, unstored, (c, it) => importing(c, it, 'asReleased=true')],
  ['$publish', MEMBERS, unstored, publishing],
  ['$publish', ADMINS, draft, (c, it) => publishing(c, activated(it))],
  ['PUT /packages/{name}', ADMINS, npmBody, (c, it) => c.put(`/packages/${it.name}`, it)],
  ['$compile', ANYONE, logic, operating('compile')],
  ['$compile', MEMBERS, logic, operating('compile', { store: true })],
  ['$comment', ANYONE, draft, operating('comment', { type: 'review', text: 'Why?' })],
  [
    '$resolve-comment',
    REVIEWERS,
    thread,
    (c, { it, id }) => c.operate(it, 'resolve-comment', { id }),
  ],
  [
    '$resolve-comment',
    ANYONE,
    ownThread,
    (c, { it, id }) => c.operate(it, 'resolve-comment', { id }),
  ],
  [
    '$withdraw-comment',
    ADMINS,
    thread,
    (c, { it, id }) => c.operate(it, 'withdraw-comment', { id }),
  ],
  [
    '$withdraw-comment',
    ANYONE,
    ownThread,
    (c, { it, id }) => c.operate(it, 'withdraw-comment', { id }),
  ],
  ['$submit-review', MEMBERS, draft, operating('submit-review')],
  ['$draft', MEMBERS, release, operating('draft', NEXT)],
  ['$clone', MEMBERS, release, operating('clone', NEXT)],
  ['$clone', MEMBERS, movable, (c, { from, url }) => c.operate(from, 'clone', { ...NEXT, url })],
  ['$approve', REVIEWERS, draft, operating('approve')],
  ['$review', REVIEWERS, draft, operating('review')],
  ['$request-changes', REVIEWERS, draft, operating('request-changes', { text: 'No.' })],
  ['$release', MAINTAINERS, draft, operating('release')],
  ['$retire', MAINTAINERS, release, operating('retire')],

  [`POST ${SETS}`, MEMBERS, draft, (c, { url }) => c.post(SETS, { title: 'A', members: [url] })],
  [
    `POST ${SETS}/push`,
    MEMBERS,
    folder,
    (c, { base, file }) => pushing(c, { [file.name]: file.text }, { base }),
  ],
  [`PATCH ${SETS}/{id}`, MEMBERS, changeSet, sending('PATCH', setPath, () => ({ title: 'B' }))],
  [`DELETE ${SETS}/{id}`, MEMBERS, changeSet, sending('DELETE', setPath)],
  [
    `POST ${SETS}/{id}/members`,
    MEMBERS,
    changeSetAndDraft,
    (c, { id, other }) => step(c, id, 'members', { members: [other] }),
  ],
  [
    `DELETE ${SETS}/{id}/members`,
    MEMBERS,
    changeSet,
    sending('DELETE', (it) => `${setPath(it)}/members?member=${it.url}`),
  ],
  [`POST ${SETS}/{id}/submit`, MEMBERS, changeSet, stepping('submit')],
  [`POST ${SETS}/{id}/comments`, ANYONE, changeSet, stepping('comments', { text: 'Why?' })],
  [
    `POST ${SETS}/{id}/comments/{comment}/resolve`,
    REVIEWERS,
    sharedThread,
    (c, { it, id }) => step(c, it.id, `comments/${id}/resolve`),
  ],
  [
    `DELETE ${SETS}/{id}/comments/{comment}`,
    ANYONE,
    ownSharedThread,
    sending('DELETE', ({ it, id }) => `${setPath(it)}/comments/${id}`),
  ],
  [`POST ${SETS}/{id}/approve`, REVIEWERS, changeSet, stepping('approve')],
  [
    `POST ${SETS}/{id}/request-changes`,
    REVIEWERS,
    changeSet,
    stepping('request-changes', { text: 'No.' }),
  ],
  [`POST ${SETS}/{id}/waivers`, REVIEWERS, flawed, stepping('waivers', WAIVER)],
  [
    `DELETE ${SETS}/{id}/waivers/{waiver}`,
    REVIEWERS,
    waived,
    sending('DELETE', (it) => `${setPath(it)}/waivers/${it.waiverId}`),
  ],
  [`POST ${SETS}/{id}/release`, MAINTAINERS, changeSet, stepping('release')],

  [
    'POST /api/test-cases',
    MEMBERS,
    draft,
    (c, { url }) => c.post('/api/test-cases', { url, name: 'a', ...CASE }),
  ],
  [
    'PATCH /api/test-cases/{id}',
    MEMBERS,
    testCase,
    sending('PATCH', casePath, () => ({ description: 'B' })),
  ],
  ['DELETE /api/test-cases/{id}', MEMBERS, testCase, sending('DELETE', casePath)],
  [
    'POST /api/tests/accept',
    MEMBERS,
    runnable,
    (c, { url }) => c.post('/api/tests/accept', { canonical: url }),
  ],

  ['createArtifact', MEMBERS, unstored, giving((resource) => ({ resource }))],
  ['updateArtifact', MEMBERS, draft, giving((it) => ({ ...at(it), resource: retitled(it) }))],
  ['updateArtifact', MAINTAINERS, draft, giving((it) => ({ ...at(it), resource: activated(it) }))],
  ['patchArtifact', MEMBERS, draft, onArtifact({ patch: RETITLE })],
  ['deleteArtifact', MEMBERS, draft, onArtifact({}, '')],
  ['importFiles', MEMBERS, unstored, giving((it) => ({ files: [fileOf(it)] }), REPORT)],
  ['compileLibrary', MEMBERS, logic, onId()],
  ['comment', ANYONE, draft, onArtifact(THREAD)],
  ['resolveComment', REVIEWERS, thread, giving((it) => it.address)],
  ['withdrawComment', ANYONE, ownThread, giving((it) => it.address)],
  ['submitReview', MEMBERS, draft, onArtifact()],
  ['draft', MEMBERS, release, onArtifact(NEXT)],
  ['clone', MEMBERS, movable, giving(({ from, url }) => ({ ...at(from), ...NEXT, url }))],
  ['approve', REVIEWERS, draft, onArtifact()],
  ['recordReview', REVIEWERS, draft, onArtifact()],
  ['requestChanges', REVIEWERS, draft, onArtifact({ text: 'No.' })],
  ['release', MAINTAINERS, draft, onArtifact()],
  ['retire', MAINTAINERS, release, onArtifact()],

  ['openChangeSet', MEMBERS, draft, giving(({ url }) => ({ title: 'A', members: [url] }))],
  ['pushGuide', MEMBERS, folder, giving(({ base, file }) => ({ base, files: [file] }), REPORT)],
  ['editChangeSet', MEMBERS, changeSet, onId({ title: 'B' })],
  ['closeChangeSet', MEMBERS, changeSet, onId()],
  [
    'addToChangeSet',
    MEMBERS,
    changeSetAndDraft,
    giving(({ id, other }) => ({ id, members: [other] })),
  ],
  ['removeFromChangeSet', MEMBERS, changeSet, giving(({ id, url }) => ({ id, member: url }))],
  ['submitChangeSet', MEMBERS, changeSet, onId()],
  ['commentOnChangeSet', ANYONE, changeSet, onId(THREAD)],
  ['resolveChangeSetComment', REVIEWERS, sharedThread, giving((it) => it.address)],
  ['withdrawChangeSetComment', ANYONE, ownSharedThread, giving((it) => it.address)],
  ['approveChangeSet', REVIEWERS, changeSet, onId()],
  ['requestChangesToChangeSet', REVIEWERS, changeSet, onId({ text: 'No.' })],
  ['waive', REVIEWERS, flawed, onId(WAIVER)],
  ['withdrawWaiver', REVIEWERS, waived, giving((it) => it)],
  ['releaseChangeSet', MAINTAINERS, changeSet, onId()],

  ['createTestCase', MEMBERS, draft, giving(({ url }) => ({ url, name: 'a', input: CASE }))],
  ['editTestCase', MEMBERS, testCase, onId({ input: { description: 'B' } })],
  ['deleteTestCase', MEMBERS, testCase, onId({}, '')],
  [
    'acceptTestResults',
    MEMBERS,
    runnable,
    giving((it) => ({ type: 'Library', id: it.artifactId }), ''),
  ],
];
