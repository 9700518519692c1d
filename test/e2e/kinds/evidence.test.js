import { readdirSync, readFileSync } from 'node:fs';
import { inProject } from '../../support/command.js';
import { valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { issuesIn } from './issues.js';

const SUMMARY = `query($id: ID!, $fhir: FhirRelease) { artifact(type: "Evidence", id: $id, fhir: $fhir) { ... on Evidence { summary {
  variables { role observed { reference resolved { title stored { id } } } }
  comparator { observed { display } }
  statistics { quantity { value text } isRatio events affected studies participants knownDataCount interval { low { text } }
    estimates { quantity { value } level { value } low { value } high { value } } }
  certainty { rating { code } subcomponents { rating { code } } }
  flags { rule path } } } } }`;

const coded = (code) => ({ coding: [{ code }] });
const interval = (low, high, type = 'C53324') => [
  { type: coded(type), range: { low: { value: low }, high: { value: high } } },
];
const evidence = (statistic, reference = 'Group/none') => ({
  resourceType: 'Evidence',
  status: 'active',
  variableDefinition: [{ variableRole: coded('population'), observed: { reference } }],
  statistic,
});

describe('the summary of an Evidence', () => {
  const server = useServer({
    flags: ['--samples', '--anonymous', 'released', '--log-level', 'trace'],
  });
  const summaryOf = async (id, fhir = 'r5', client = server.admin) =>
    (await client.data(SUMMARY, { id, fhir: fhir.toUpperCase() })).artifact.summary;
  const create = (resource) => server.admin.on('r5').create(resource);

  test.each([
    ['r4', 1],
    ['r4b', 5],
    ['r5', 5],
  ])("has the numbers of each of HL7's %s examples", async (fhir, count) => {
    const folder = inProject('node_modules', `hl7.fhir.${fhir}.examples`);
    const files = readdirSync(folder).filter((name) =>
      /^(Evidence|EvidenceVariable|Group)-/.test(name),
    );
    await server.command('import', '--fhir', fhir, ...files.map((name) => `${folder}/${name}`));
    const examples = files
      .filter((name) => name.startsWith('Evidence-'))
      .map((name) => JSON.parse(readFileSync(`${folder}/${name}`, 'utf8')));
    expect(examples).toHaveLength(count);
    const number = (value) => (value === undefined ? null : { value });
    for (const {
      id,
      statistic = [],
      certainty = [],
      variableDefinition,
      exposureBackground,
    } of examples) {
      const summary = await summaryOf(id, fhir);
      expect(summary).toMatchObject({
        statistics: statistic.map(
          ({ quantity, numberOfEvents, numberAffected, sampleSize, attributeEstimate = [] }) => ({
            quantity: number(quantity?.value),
            events: numberOfEvents ?? null,
            affected: numberAffected ?? null,
            studies: sampleSize?.numberOfStudies ?? null,
            participants: sampleSize?.numberOfParticipants ?? null,
            knownDataCount: sampleSize?.knownDataCount ?? null,
            estimates: attributeEstimate.map((it) => ({
              quantity: number(it.quantity?.value),
              level: number(it.level),
              low: number(it.range?.low?.value),
              high: number(it.range?.high?.value),
            })),
          }),
        ),
        certainty: certainty.map(({ rating, subcomponent = [] }) => ({
          rating: { code: rating.coding[0].code },
          subcomponents: subcomponent.map((part) => ({
            rating: { code: part.rating.coding[0].code },
          })),
        })),
        flags: [],
      });
      const references = variableDefinition?.map(({ observed }) => observed?.reference) ?? [
        exposureBackground.reference,
      ];
      const isShipped = (reference = '') => files.includes(`${reference.replace('/', '-')}.json`);
      expect(summary.variables.map(({ observed }) => observed?.resolved?.stored.id)).toEqual(
        references.map((it) => (isShipped(it) ? it.split('/')[1] : undefined)),
      );
      const overRest = await server.admin.on(fhir).get(`Evidence/${id}/$summary`);
      expect(valuesIn(overRest.body, 'statistic').map((it) => it.quantity?.value)).toEqual(
        statistic.map((it) => it.quantity?.value),
      );
      expect(
        issuesIn(await server.admin.on(fhir).post('Parameters/$validate', overRest.body)),
      ).toEqual([]);
    }
    if (fhir !== 'r4') {
      const { comparator, statistics } = await summaryOf(
        'example-stroke-0-3-alteplase-vs-no-alteplase-mRS3-6',
        fhir,
      );
      expect([comparator, statistics[0].isRatio]).toEqual([
        [{ observed: { display: 'no alteplase' } }],
        true,
      ]);
    }
  });

  test('resolves the contained variables of an R4 Evidence', async () => {
    const { variables } = await summaryOf('drink-reminders', 'r4');
    expect(variables.map(({ role, observed }) => `${role}: ${observed.resolved.title}`)).toEqual([
      'population: Adults on a general ward',
      'exposure: A reminder to drink, twice a day',
      'outcome: The daily target is reached',
    ]);
  });

  test('keeps the digits of a number', async () => {
    const text = JSON.stringify(
      evidence([{ quantity: { value: 0.7 }, attributeEstimate: interval(0.5, 1) }]),
    )
      .replace('0.7', '0.700')
      .replace('0.5', '0.50');
    const { id } = (await server.admin.on('r5').post('Evidence', text)).body;
    expect((await summaryOf(id)).statistics).toMatchObject([
      { quantity: { value: 0.7, text: '0.700' }, interval: { low: { text: '0.50' } } },
    ]);
    expect((await server.admin.on('r5').get(`Evidence/${id}/$summary`)).text).toContain(
      '"value":0.700',
    );
  });

  test('flags an estimate outside its interval and more events than participants, and nothing else', async () => {
    const stored = await create(
      evidence([
        { quantity: { value: 2 }, attributeEstimate: interval(0.5, 1.5) },
        { numberOfEvents: 11, sampleSize: { numberOfParticipants: 10 } },
        {
          quantity: { value: 1.5 },
          attributeEstimate: interval(0.5, 1.5),
          numberOfEvents: 10,
          sampleSize: { numberOfParticipants: 10 },
        },
        // A mean may lie outside the interquartile range.
        { quantity: { value: 9 }, attributeEstimate: interval(1, 2, 'C53245') },
      ]),
    );
    const flags = [
      { rule: 'evidence-interval', path: 'Evidence.statistic[0].quantity' },
      { rule: 'evidence-count', path: 'Evidence.statistic[1].numberOfEvents' },
    ];
    expect((await summaryOf(stored.id)).flags).toEqual(flags);
    const warnings = issuesIn(await server.admin.on('r5').post('$validate', stored), 'warning');
    expect(warnings.filter(({ rule }) => rule.startsWith('evidence-'))).toMatchObject(flags);
  });

  test('shows no draft variable to a caller who may not see drafts', async () => {
    const { id } = await create({
      resourceType: 'EvidenceVariable',
      status: 'draft',
      title: 'Secret',
    });
    const stored = await create(evidence(undefined, `EvidenceVariable/${id}`));
    expect((await summaryOf(stored.id)).variables[0].observed.resolved.title).toBe('Secret');
    expect(
      (await summaryOf(stored.id, 'r5', server.anonymous)).variables[0].observed.resolved,
    ).toBeNull();
    expect(
      valuesIn(
        (await server.anonymous.on('r5').get(`Evidence/${stored.id}/$summary`)).body,
        'population',
      ),
    ).toHaveLength(1);
    expect(
      (await server.anonymous.on('r5').get(`Evidence/${stored.id}/$summary`)).text,
    ).not.toContain('Secret');
  });

  test('resolves the variables of a whole page with a fixed number of queries', async () => {
    for (let n = 0; n < 12; n++) {
      const { id } = await create({ resourceType: 'EvidenceVariable', status: 'draft' });
      await create({ ...evidence(undefined, `EvidenceVariable/${id}`), title: 'Paged' });
    }
    const queriesFor = (first) =>
      server.queriesOf(() =>
        server.admin.data(
          `{ artifacts(first: ${first}, filter: {type: "Evidence", text: "Paged"}) { nodes { ... on Evidence { summary { population { observed { resolved { title } } } } } } } }`,
        ),
      );
    expect(await queriesFor(12)).toBe(await queriesFor(3));
  });
});
