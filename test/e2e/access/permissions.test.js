import {
  getIntrospectionQuery,
  buildClientSchema,
  getNamedType,
  isLeafType,
  isNonNullType,
} from 'graphql';
import { Client } from '../../support/client.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { createTeam } from '../../support/teams.js';
import { COLUMNS, TEAM_ROWS } from './team-rows.js';

const RANKS = ['nobody', 'reader', 'author', 'reviewer', 'admin'];

/** The least role for each route. An operation stands for all its forms. A new route must be added here. */
const ROUTES = {
  nobody: [
    'GET metadata',
    'GET /health',
    'GET /docs/openapi.json',
    'GET /graphql',
    'POST /graphql',
    'GET /.well-known/jwks.json',
  ],
  reader: [
    'GET',
    'POST',
    'GET _search',
    'POST _search',
    'GET _history',
    'GET {type}',
    'GET {type}/_search',
    'POST {type}/_search',
    'GET {type}/_history',
    'GET {type}/{id}',
    'GET {type}/{id}/_history',
    'GET {type}/{id}/_history/{revision}',
    '$resolve',
    '$graphql',
    '$license-requirements',
    '$crmi',
    '$current-canonical',
    '$versions',
    '$compare-versions',
    '$content',
    '$model-info',
    '$validate',
    '$dependencies',
    '$lock',
    '$signature',
    '$package',
    '$data-requirements',
    '$compile',
    '$check-message',
    '$summary',
    '$expand',
    '$validate-code',
    '$lookup',
    '$subsumes',
    '$comments',
    '$review-status',
    '$assessments',
    '$artifact-diff',
    '$evaluate',
    '$cql',
    '$evaluate-measure',
    'GET /api/test-cases',
    'GET /api/test-cases/{id}',
    'GET /api/tests/results',
    'GET /api/tests/impact',
    'GET /api/change-sets',
    'GET /api/change-sets/{id}',
    'GET /api/change-sets/{id}/diff',
    'GET /api/change-sets/{id}/comments',
    'GET /api/teams',
    'GET /api/teams/{name}',
    'GET /metrics',
    'GET /packages',
    'GET /packages/catalog',
    'GET /packages/{name}',
    'GET /packages/{name}/{version}',
    'GET /packages/{name}/-/{file}',
  ],
  author: [
    'POST {type}',
    'PUT {type}',
    'PATCH {type}',
    'DELETE {type}',
    'PUT {type}/{id}',
    'PATCH {type}/{id}',
    'DELETE {type}/{id}',
    '$import',
    '$publish',
    '$comment',
    '$resolve-comment',
    '$withdraw-comment',
    '$submit-review',
    '$draft',
    '$clone',
    '$run',
    'POST /api/change-sets',
    'POST /api/change-sets/push',
    'POST /api/test-cases',
    'PATCH /api/test-cases/{id}',
    'DELETE /api/test-cases/{id}',
    'POST /api/tests/accept',
    'PATCH /api/change-sets/{id}',
    'DELETE /api/change-sets/{id}',
    'POST /api/change-sets/{id}/members',
    'DELETE /api/change-sets/{id}/members',
    'POST /api/change-sets/{id}/submit',
    'POST /api/change-sets/{id}/comments',
    'POST /api/change-sets/{id}/comments/{comment}/resolve',
    'DELETE /api/change-sets/{id}/comments/{comment}',
  ],
  reviewer: [
    '$approve',
    '$review',
    '$request-changes',
    'POST /api/change-sets/{id}/approve',
    'POST /api/change-sets/{id}/request-changes',
    'POST /api/change-sets/{id}/waivers',
    'DELETE /api/change-sets/{id}/waivers/{waiver}',
  ],
  admin: [
    '$release',
    '$retire',
    'POST /api/change-sets/{id}/release',
    'PUT /packages/{name}',
    'GET /api/audit',
    'GET /api/audit/verify',
    'GET /api/tokens',
    'POST /api/tokens',
    'DELETE /api/tokens/{id}',
    'POST /api/teams',
    'PATCH /api/teams/{name}',
    'DELETE /api/teams/{name}',
    'GET /api/signing-keys',
    'POST /api/signing-keys',
    'GET /api/webhooks',
    'POST /api/webhooks',
    'DELETE /api/webhooks/{id}',
    'GET /api/webhooks/{id}/deliveries',
  ],
};

const FIELDS = {
  nobody: ['viewer', 'authorizationUrl', 'redeemAuthorizationCode'],
  reader: [
    'resolve',
    'artifact',
    'artifacts',
    'artifactDiff',
    'writtenDiff',
    'attachmentTexts',
    'artifactHistory',
    'catalogue',
    'dependencyGraph',
    'modelInfo',
    'reviewQueue',
    'changeSet',
    'changeSets',
    'compareVersions',
    'testTargets',
    'validate',
    'compile',
    'checkMessage',
    'testCases',
    'testProgress',
    'teams',
    'outdatedArtifacts',
  ],
  author: [
    'createArtifact',
    'updateArtifact',
    'patchArtifact',
    'deleteArtifact',
    'importFiles',
    'comment',
    'resolveComment',
    'withdrawComment',
    'submitReview',
    'draft',
    'clone',
    'compileLibrary',
    'runTestScript',
    'pushGuide',
    'createTestCase',
    'editTestCase',
    'deleteTestCase',
    'acceptTestResults',
    'openChangeSet',
    'editChangeSet',
    'addToChangeSet',
    'removeFromChangeSet',
    'closeChangeSet',
    'submitChangeSet',
    'commentOnChangeSet',
    'resolveChangeSetComment',
    'withdrawChangeSetComment',
  ],
  reviewer: [
    'approve',
    'requestChanges',
    'recordReview',
    'approveChangeSet',
    'requestChangesToChangeSet',
    'waive',
    'withdrawWaiver',
  ],
  admin: [
    'release',
    'retire',
    'releaseChangeSet',
    'tokens',
    'createToken',
    'revokeToken',
    'createTeam',
    'editTeam',
    'deleteTeam',
    'signingKeys',
    'rotateSigningKey',
    'auditLog',
    'auditChain',
    'webhooks',
    'webhookDeliveries',
    'createWebhook',
    'deleteWebhook',
  ],
};

/** These take more than a reader, and change no artifact. All others need a row in `TEAM_ROWS`. */
const UNBOUND_BY_TEAMS = [
  /^(\$run|runTestScript)$/,
  /^\w+ \/api\/(audit|tokens|teams|signing-keys|webhooks)\b/,
  /^(tokens|createToken|revokeToken|auditLog|auditChain|signingKeys|rotateSigningKey)$/,
  /^(webhooks|webhookDeliveries|(create|delete)Webhook|(create|edit|delete)Team)$/,
];

const ROLE_OF = { outsider: 'reviewer', member: 'reviewer', maintainer: 'author' };

const leastRoleIn = (table, name) => RANKS.find((role) => table[role].includes(name));
const expectedFor = (who, least) =>
  RANKS.indexOf(ROLE_OF[who] ?? who) >= RANKS.indexOf(least)
    ? 'allowed'
    : who === 'nobody'
      ? 401
      : 403;
const outcomeOf = (status) => ([401, 403].includes(status) || status >= 500 ? status : 'allowed');

const hasTeamRow = (name) => TEAM_ROWS.some(([it]) => it === name);
/** Where no row says otherwise, a team changes nothing for a role, even on its own artifact. */
const columnsFor = (name) => (hasTeamRow(name) ? RANKS : [...RANKS, ...COLUMNS]);

const server = useServer({ flags: ['--anonymous', 'none'] });
const callers = {};
let team, ofTeam;
beforeAll(async () => {
  for (const role of RANKS)
    callers[role] = role === 'nobody' ? server.anonymous : await server.user(role);
  team = await createTeam(server, { approvals: 0 });
  await createTeam(server, { maintainers: ['outsider'] });
  callers.outsider = await server.user('reviewer', 'outsider');
  Object.assign(callers, { member: team.reviewer, maintainer: team.maintainer });
  ofTeam = await team.author.on('r5').create(team.library());
});

test('every route is refused to each role below its own, and to no other', async () => {
  const { paths } = (await server.anonymous.get('/docs/openapi.json', { forms: 'all' })).body;
  const tried = new Set();
  for (const [template, methods] of Object.entries(paths)) {
    for (const method of Object.keys(methods).map((name) => name.toUpperCase())) {
      const name =
        /\$[\w-]+/.exec(template)?.[0] ??
        `${method} ${template.replace(/^\/fhir\/\{release\}\/?/, '')}`.trim();
      const least = leastRoleIn(ROUTES, name);
      expect([name, least]).toEqual([name, expect.any(String)]);
      tried.add(name);
      for (const who of columnsFor(name)) {
        const path = template
          .replace('{release}', 'r5')
          .replace('{type}', 'Library')
          .replace('Library/{id}', `Library/${COLUMNS.includes(who) ? ofTeam.id : 'none'}`)
          .replace(/\{\w+\}/g, 'none');
        const { status } = await callers[who].request(method, path);
        expect([method, path, who, outcomeOf(status)]).toEqual([
          method,
          path,
          who,
          expectedFor(who, least),
        ]);
      }
    }
  }
  expect([...tried].sort()).toEqual(Object.values(ROUTES).flat().sort());
});

test('so is every query and mutation', async () => {
  const schema = buildClientSchema(await server.anonymous.data(getIntrospectionQuery()));
  const literalFor = (type) =>
    String(type).startsWith('[')
      ? '[]'
      : ({ Int: '1', Boolean: 'false', Direction: 'UP', TestCaseInput: '{}' }[
          getNamedType(type).name
        ] ?? '"none"');
  const atTeam = { fhir: 'R5', type: '"Library"', id: `"${ofTeam.id}"` };
  const tried = [];
  for (const [keyword, root] of [
    ['query', schema.getQueryType()],
    ['mutation', schema.getMutationType()],
  ]) {
    for (const { name, args, type } of Object.values(root.getFields())) {
      const least = leastRoleIn(FIELDS, name);
      expect([name, least]).toEqual([name, expect.any(String)]);
      tried.push(name);
      for (const who of columnsFor(name)) {
        const given = args.flatMap((arg) => {
          const isNeeded = isNonNullType(arg.type) && arg.defaultValue === undefined;
          const literal =
            (COLUMNS.includes(who) && atTeam[arg.name]) || (isNeeded && literalFor(arg.type));
          return literal ? `${arg.name}: ${literal}` : [];
        });
        const query = `${keyword} { ${name}${given.length > 0 ? `(${given.join()})` : ''} ${isLeafType(getNamedType(type)) ? '' : '{ __typename }'} }`;
        const [error] = (await callers[who].graphql(query)).errors ?? [];
        // An error without a path would mean that the field never ran.
        expect([
          name,
          who,
          error?.path ?? (error ? error.message : [name]),
          outcomeOf(error?.extensions.status),
        ]).toEqual([name, who, [name], expectedFor(who, least)]);
      }
    }
  }
  expect(tried.sort()).toEqual(Object.values(FIELDS).flat().sort());
});

describe("on a team's artifact", () => {
  test('all that takes more than a reader has a row, or is known to change no artifact', () => {
    const names = [ROUTES, FIELDS].flatMap((it) => [...it.author, ...it.reviewer, ...it.admin]);
    const isUnbound = (name) => UNBOUND_BY_TEAMS.some((it) => it.test(name));
    expect(names.filter((name) => hasTeamRow(name) === isUnbound(name))).toEqual([]);
  });

  const lastEntry = async () => (await server.admin.get('/api/audit', { count: 1 })).body.entries;

  // The request that is refused is then accepted from another, so nothing else was wrong with it.
  test.each(TEAM_ROWS)('%s is for %j', async (name, allowed, subjectFor, send) => {
    const subjectOf = (who) => subjectFor({ team, admin: server.admin, caller: callers[who] });
    const accepted = allowed.length > 0 ? allowed : ['admin'];
    let subject = await subjectOf(accepted[0]);
    const before = await lastEntry();
    for (const who of COLUMNS.filter((it) => !allowed.includes(it))) {
      const { status, text } = await send(callers[who], subject, name);
      expect({ who, status, text }).toMatchObject({ who, status: 403 });
    }
    expect(await lastEntry()).toEqual(before);
    for (const who of accepted) {
      if (who !== accepted[0]) subject = await subjectOf(who);
      const { status, text } = await send(callers[who], subject, name);
      expect([who, status < 300 ? 'accepted' : text]).toEqual([who, 'accepted']);
    }
  });
});

test('an entry of a batch, and an option that stores, take their own permission', async () => {
  const draft = await callers.author.create(library());
  const entry = [{ request: { method: 'POST', url: `Library/${draft.id}/$approve` } }];
  expect(
    (await callers.author.post('', { resourceType: 'Bundle', type: 'batch', entry })).body.entry[0]
      .response.status,
  ).toBe('403 Forbidden');
  expect((await callers.reader.operate(draft, 'compile', { store: true })).status).toBe(403);
});

test('a token stops working when it expires or is revoked', async () => {
  const make = async (fields) =>
    (await server.admin.post('/api/tokens', { user: 'short', role: 'reader', ...fields })).body;
  const statusWith = async ({ token }) =>
    (await new Client(server.address, token).get('Library')).status;
  const [expired, lasting] = [
    await make({ expiresAt: '2020-01-01' }),
    await make({ expiresAt: '2999-01-01T00:00:00+01:00' }),
  ];
  expect([await statusWith(expired), await statusWith(lasting)]).toEqual([401, 200]);
  await server.admin.delete(`/api/tokens/${lasting.id}`);
  expect(await statusWith(lasting)).toBe(401);
});

test.each([
  { user: 'a' },
  { user: '', role: 'reader' },
  { user: 'system:import', role: 'reader' },
  { user: 'a', role: 'reader', expiresAt: 'soon' },
  { user: 'a', role: 'reader', x: 1 },
])('a token is not made from %j', async (request) => {
  expect((await server.admin.post('/api/tokens', request)).status).toBe(400);
});

test('the pages of the web app are open to all, since they hold no data', async () => {
  for (const path of [
    '/',
    '/artifacts/r4/Library/none',
    '/reviews',
    '/new',
    '/import',
    '/admin/tokens',
    '/sign-in',
  ]) {
    const { status, text } = await callers.nobody.get(path);
    const script = await callers.nobody.get(/\/assets\/[\w-]+\.js/.exec(text)[0]);
    expect([path, status, script.status]).toEqual([path, 200, 200]);
  }
});
