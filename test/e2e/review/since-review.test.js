import { describeOnBothDatabases } from '../../support/databases.js';
import { edited, inventedGuide, push, step } from '../../support/guides.js';
import { attachment, library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const SINCE = `review { sinceMyReview { action hasChanges removed addedExternals removedExternals
  members { canonical change reviewed present caseChanges { name change } } } }`;

const ofDraft = async (client, { id }) =>
  (await client.data(`{ artifact(type: "Library", id: "${id}") { ${SINCE} } }`)).artifact.review
    .sinceMyReview;
const ofChangeSet = async (client, id) =>
  (await client.data(`{ changeSet(id: ${id}) { ${SINCE} } }`)).changeSet.review.sinceMyReview;
const namesIn = ({ members }) =>
  members.map(({ change, canonical }) => `${change} ${/(\w+)\|/.exec(canonical)[1]}`).sort();

describeOnBothDatabases('what has changed since a review', (database) => {
  const server = useServer({ database });
  let author, reviewer;
  beforeAll(async () => {
    [author, reviewer] = [await server.user('author'), await server.user('reviewer', 'raj')];
  });

  test("it starts at a reviewer's first comment, and only a verdict moves it", async () => {
    const draft = await author.create(library());
    const retitle = (title) => author.put(`Library/${draft.id}`, { ...draft, title });
    const comment = (client) => client.operate(draft, 'comment', { type: 'review', text: 'Hm.' });
    const at = (revision) => `Library/${draft.id}/_history/${revision}`;
    expect(await ofDraft(reviewer, draft)).toBeNull();

    await comment(reviewer);
    expect(await ofDraft(reviewer, draft)).toMatchObject({ action: 'comment', hasChanges: false });
    await retitle('Second');
    await comment(reviewer);
    await comment(author);
    await retitle('Third');
    expect(await ofDraft(await server.user('reviewer', 'RAJ'), draft)).toMatchObject({
      hasChanges: true,
      members: [{ change: 'changed', reviewed: at(1), present: at(3) }],
    });
    for (const other of [author, server.admin, server.anonymous])
      expect(await ofDraft(other, draft)).toBeNull();

    await reviewer.operate(draft, 'request-changes', { text: 'No.' });
    await retitle('Fourth');
    expect(await ofDraft(reviewer, draft)).toMatchObject({
      action: 'request-changes',
      members: [{ reviewed: at(3), present: at(4) }],
    });
    await retitle('Third');
    expect(await ofDraft(reviewer, draft)).toMatchObject({ hasChanges: false, members: [] });

    await author.delete(`Library/${draft.id}`);
    await author.put(`Library/${draft.id}`, library({ id: draft.id }));
    expect(await ofDraft(reviewer, draft)).toBeNull();
  });

  test('of a change set, it is the members, test cases and externals that differ', async () => {
    const { files, base } = inventedGuide();
    const older = await author.create(library({ url: `${base}/Library/Older` }));
    const { changeSet } = await push(author, files, { external: 'http://one.example/' });
    const shared = (await author.resolve(`${base}/Library/Shared|1.0.0`)).body;
    await reviewer.operate(shared, 'comment', { type: 'review', text: 'Why 65?' });
    expect(await ofChangeSet(reviewer, changeSet)).toMatchObject({ hasChanges: false });
    await step(reviewer, changeSet, 'approve');

    const second = {
      ...edited(files, 'input/cql/Shared.cql', '65', '60'),
      'input/cql/Alone.cql': undefined,
    };
    await push(author, second, { external: 'http://two.example/' });
    // It was stored before the review, and yet the reviewer has never seen it.
    await step(author, changeSet, 'members', { members: [`Library/${older.id}`] });
    await author.data(
      `mutation ($input: TestCaseInput!) { createTestCase(url: "${base}/Library/Rule", name: "new", input: $input) { id } }`,
      { input: { data: [{ resourceType: 'Patient', id: 'p' }] } },
    );

    const since = await ofChangeSet(reviewer, changeSet);
    expect(since).toMatchObject({
      action: 'approve',
      removed: [`${base}/Library/Alone|1.0.0`],
      addedExternals: ['http://two.example/'],
      removedExternals: ['http://one.example/'],
    });
    expect(namesIn(since).filter((it) => !it.includes(base.split('/').at(-1)))).toEqual([
      'added Older',
      'changed Rule',
      'changed Shared',
    ]);
    expect(since.members.flatMap(({ caseChanges }) => caseChanges)).toEqual([
      { name: 'new', change: 'added' },
    ]);

    const { reviewed } = since.members.find(({ canonical }) => canonical.includes('Shared'));
    const { attachmentTexts } = await reviewer.data(
      `{ attachmentTexts(source: "${reviewed}", contentTypes: ["text/cql"]) { text } }`,
    );
    expect(attachmentTexts.flatMap(({ text }) => text ?? [])).toEqual([
      files['input/cql/Shared.cql'],
    ]);
  });

  test('a member whose ELM was stored since only follows', async () => {
    const content = [attachment('text/cql', "library Invented version '1.0.0'\ndefine One: 1")];
    const draft = await author.create(library({ content }));
    await reviewer.operate(draft, 'approve');
    await author.operate(draft, 'compile', { store: true });
    expect((await ofDraft(reviewer, draft)).members).toMatchObject([{ change: 'follows' }]);
  });

  test("a draft's children follow it, until someone edits them", async () => {
    const withCql = (name, text = '') => ({
      name,
      status: 'active',
      content: [attachment('text/cql', `library ${name} version '1.0.0'\n${text}`)],
    });
    const owning = ({ url }) => ({
      type: 'composed-of',
      resource: `${url}|1.0.0`,
      extension: [
        { url: 'http://hl7.org/fhir/StructureDefinition/artifact-isOwned', valueBoolean: true },
      ],
    });
    const leaf = await server.admin.create(library(withCql('Leaf', 'define One: 1')));
    const branch = await server.admin.create(
      library({
        ...withCql('Branch', "include Leaf version '1.0.0'"),
        relatedArtifact: [owning(leaf)],
      }),
    );
    const root = await server.admin.create(
      library({ status: 'active', relatedArtifact: [owning(branch)] }),
    );
    const drafted = (await author.operate(root, 'draft', { version: '1.1.0' })).body.entry.map(
      ({ resource }) => resource,
    );
    const following = async () =>
      (
        await author.data(
          `{ artifact(type: "Library", id: "${drafted[0].id}") { review { followingChildren { name } } } }`,
        )
      ).artifact.review.followingChildren.map(({ name }) => name);
    expect(await following()).toEqual(['Branch', 'Leaf']);

    const draft = drafted.find(({ name }) => name === 'Leaf');
    const cql = "library Leaf version '1.1.0'\ndefine One: 2";
    await author.put(`Library/${draft.id}`, { ...draft, content: [attachment('text/cql', cql)] });
    expect(await following()).toEqual(['Branch']);
  });
});
