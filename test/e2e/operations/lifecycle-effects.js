import { needing } from '../../support/graph.js';
import { library, resourcesIn, valuesIn } from '../../support/resources.js';
import { ask, PART } from './content.js';
import { effectsOf } from './effects.js';

/** A step changes what it is called on, so each call has a new artifact. `id: true` stands for its id. */
const step = (client, code, { id }, input, view) =>
  ask(client, `Library/$${code}`, { ...input, ...(input.id && { id }) }, view);
const rootIn = (bundle) => resourcesIn(bundle)[0];
const id = true;

const copies = (code) =>
  effectsOf(
    code,
    async ({ admin }, input) => {
      const original = await admin.create(library({ status: 'active' }));
      return step(admin, code, original, input, (body) => [
        rootIn(body).version,
        rootIn(body).url === original.url,
      ]);
    },
    [['id version', { id, version: '2.0.0' }, ['2.0.0', code === 'draft']]],
  );

function assessments(code, date, element) {
  const seen = (view) => async (team, input) => {
    const draft = await team.author.create(library());
    const answer = await step(team.reviewer, code, draft, input, (body) => body);
    return typeof answer === 'number' ? answer : view(team, draft, answer);
  };
  const released = async (team, draft) => {
    if (code === 'review') await team.reviewer.operate(draft, 'approve');
    return rootIn((await team.admin.operate(draft, 'release')).body)[element];
  };
  const comments = async ({ author }, draft) =>
    valuesIn((await author.operate(draft, 'comments')).body, 'comment').map(
      ({ type, text, reference }) => [type, text, reference],
    );
  const audited = async ({ admin }, draft) =>
    JSON.stringify((await admin.get('/api/audit', { url: draft.url })).body).includes(
      'for Practitioner/p',
    );
  const comment = {
    artifactAssessmentType: 'guidance',
    artifactAssessmentSummary: 'Note.',
    artifactAssessmentRelatedArtifact: 'urn:oid:1.2.3',
  };
  const author = { valueReference: { reference: 'Practitioner/p' } };
  return [
    ...effectsOf(code, seen(released), [
      [`id ${date}`, { id, [date]: '2020-02-02' }, '2020-02-02'],
    ]),
    ...effectsOf(code, seen(comments), [
      [
        Object.keys(comment).join(' '),
        { id, ...comment },
        [['guidance', 'Note.', 'urn:oid:1.2.3']],
      ],
      ['artifactAssessmentTarget', { id, artifactAssessmentTarget: PART }, 400],
    ]),
    ...effectsOf(code, seen(audited), [
      ['artifactAssessmentAuthor', { id, artifactAssessmentAuthor: author }, true],
    ]),
  ];
}

async function release({ admin, author, reviewer }, input) {
  const retired = await admin.create(library({ status: 'retired' }));
  const draft = await author.create(needing([retired.url], { experimental: false }));
  await reviewer.operate(draft, 'approve');
  return step(admin, 'release', draft, input, (body) => {
    const { version, date, extension = [] } = rootIn(body);
    return [version, date, ...extension.map(({ valueString }) => valueString)];
  });
}

const anyDate = expect.any(String);

export const LIFECYCLE_EFFECTS = [
  ...copies('draft'),
  ...copies('clone'),
  ...assessments('approve', 'approvalDate', 'approvalDate'),
  ...assessments('review', 'reviewDate', 'lastReviewDate'),
  ...effectsOf('release', release, [
    ['id version', { id, version: '3.0.0' }, ['3.0.0', anyDate]],
    ['versionBehavior', { id, version: '3.0.0', versionBehavior: 'default' }, ['1.0.0', anyDate]],
    [
      'releaseDate releaseLabel',
      { id, releaseDate: '2020-02-02', releaseLabel: 'Spring' },
      ['1.0.0', '2020-02-02', 'Spring'],
    ],
    ['requireVersionSpecificReferences', { id, requireVersionSpecificReferences: true }, 422],
    ['requireActiveReferences', { id, requireActiveReferences: true }, 422],
    ['experimentalBehavior', { id, experimentalBehavior: 'error' }, 422],
  ]),
  ...effectsOf(
    'publish',
    ({ admin }, input) => ask(admin, '$publish', input, ({ entry }) => entry[0].response.status),
    [
      [
        'bundle',
        {
          bundle: { resourceType: 'Bundle', type: 'collection', entry: [{ resource: library() }] },
        },
        '201 Created',
      ],
    ],
  ),
];
