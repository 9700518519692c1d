import { gunzipSync } from 'node:zlib';
import { describeOnBothDatabases } from '../../support/databases.js';
import { needing, related } from '../../support/graph.js';
import { attachment, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const MARKER = 'zebrafinch';

describeOnBothDatabases('under --anonymous released', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });

  test('nothing that is not released shows in any answer, or changes one', async () => {
    const [admin, author, anonymous] = [
      server.admin,
      await server.user('author'),
      server.anonymous,
    ].map((client) => client.on('r5'));
    const [url, hiddenUrl, missingUrl] = [newUrl(), newUrl(), newUrl()];
    const first = await author.create(
      library({ url, title: MARKER, content: [attachment('text/plain', MARKER)] }),
    );
    await author.put(`Library/${first.id}`, {
      ...first,
      title: 'Public',
      content: [attachment('text/plain', 'Public')],
    });
    await admin.operate(first, 'approve', { artifactAssessmentSummary: MARKER });
    expect((await admin.operate(first, 'release')).status).toBe(200);
    const user = await admin.create(
      needing([url, hiddenUrl, `${missingUrl}|1`], { status: 'active' }),
    );

    const on = (id) =>
      [
        '',
        '?_comments=true',
        '/_history',
        '/_history/1',
        '/_history/2',
        '/$comments',
        '/$review-status',
        '/$assessments',
        '/$content',
        '/$validate',
        '/$package',
        '/$dependencies',
        '/$dependencies?direction=up',
        '/$data-requirements',
        `/$artifact-diff?target=Library/${id}/_history/1`,
      ].map((rest) => `Library/${id}${rest}`);
    const paths = [
      ...[first.id, user.id, 'hidden'].flatMap(on),
      ...[url, `${url}|9`, `${url}|*`, hiddenUrl].flatMap((canonical) => [
        `$resolve?canonical=${canonical}`,
        `$resolve?canonical=${canonical}&duplicateBehavior=all`,
      ]),
      `$versions?url=${url}`,
      `$versions?url=${hiddenUrl}`,
      `ArtifactAssessment?artifact=Library/${first.id}`,
      'Library/$model-info?name=Hidden',
      'Patient/hidden',
      '',
      '_history',
      'Library/_history',
      'Patient',
      'Library?_summary=count',
      'Library?status=draft',
      'Library?_text=zebra',
      'Library?title:contains=finch',
      'Library?_include=*&_revinclude=Library:depends-on&_sort=-version',
      '/packages',
    ];
    const fields = `id title resource versions { version } latest { version } previousRelease { version } versionOrder { algorithm warnings } findings { message }
      comments { text replies { text } } review { state lastEditors approvals { text } steps { text } gates { message } } dependents { id } dependencies { canonical artifact { id } }`;
    const catalogueFields = `totalCount nodes { id title } statuses: counts(by: STATUS) { value count } publishers: counts(by: PUBLISHER) { value count }`;
    const graphFields = 'nodes { canonical status artifact { title } } edges { from to }';
    const query = `{ resolve(canonical: "${url}", fhir: R5) { ${fields} } artifact(type: "Library", id: "hidden", fhir: R5) { id } modelInfo(name: "Hidden", fhir: R5) { version }
      artifacts { totalCount counts { status { value count } publisher { value count } } nodes { ${fields} } } reviewQueue { totalCount nodes { id } }
      catalogue { ${catalogueFields} } found: catalogue(text: "zebra") { ${catalogueFields} }
      artifactHistory(type: "Library", id: "${first.id}", fhir: R5) { revision status }
      up: dependencyGraph(type: "Library", id: "${first.id}", fhir: R5, direction: UP) { ${graphFields} }
      down: dependencyGraph(type: "Library", id: "${user.id}", fhir: R5, direction: DOWN) { ${graphFields} } }`;
    async function everyAnswer(client) {
      const answers = [JSON.stringify(await client.data(query))];
      for (const path of paths) {
        const { status, headers, text } = await client.get(path);
        answers.push(
          `${path} ${status} ${headers.warning} ${headers['canonry-version-algorithm']} ${text}`,
        );
      }
      answers.push(
        gunzipSync(
          (await client.get(`Library/${user.id}/$package`, {}, { accept: 'application/tar+gzip' }))
            .bytes,
        ).toString(),
      );
      return answers.map((answer) => answer.replace(/"timestamp":"[^"]+"|urn:uuid:[\w-]+/g, ''));
    }
    const before = await everyAnswer(anonymous);

    const model = attachment(
      'application/xml',
      `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="Hidden" version="${MARKER}"/>`,
    );
    const marked = { title: MARKER, publisher: MARKER, version: `9.0.0-${MARKER}` };
    await author.put(
      'Library/hidden',
      library({
        ...marked,
        url: hiddenUrl,
        relatedArtifact: related('depends-on', url),
        content: [model],
      }),
    );
    await author.create(library({ ...marked, url: missingUrl }));
    await author.operate(
      await author.create(library({ ...marked, url, versionAlgorithmString: 'alpha' })),
      'submit-review',
      { text: MARKER },
    );
    await author.put('Patient/hidden', { resourceType: 'Patient', name: [{ text: MARKER }] });
    const [thread] = valuesIn(
      (await author.operate(first, 'comment', { type: 'review', text: MARKER })).body,
      'id',
    );
    await author.operate(first, 'comment', { replyTo: thread, type: 'guidance', text: MARKER });

    // A caller with a token goes first, so that the caches hold what must not be shown.
    expect(
      (await everyAnswer(admin)).filter((answer) => answer.includes(MARKER)).length,
    ).toBeGreaterThan(25);
    const after = await everyAnswer(anonymous);
    expect(
      after.filter(
        (answer) =>
          answer.includes(MARKER) || answer.includes(Buffer.from(MARKER).toString('base64')),
      ),
    ).toEqual([]);
    expect(after).toEqual(before);
    expect((await anonymous.get(`ArtifactAssessment/comment-${thread}`)).status).toBe(404);
  });
});
