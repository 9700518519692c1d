import { readdirSync, readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { attachment, library, resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { cqlLibrary } from './cql.js';
import { issuesIn } from './issues.js';

/** Every element with its attributes. Siblings of one name keep their order. */
function contentOfXml(text) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{}];
  parser.on('opentag', ({ local, attributes }) => {
    const own = Object.values(attributes).filter(({ name }) => !name.startsWith('xmlns'));
    const node = Object.fromEntries(
      own.map(({ name, value }) => [
        `@${name}`,
        name === 'xsi:type' ? value.replace(/.*:/, '') : value,
      ]),
    );
    (open.at(-1)[local] ??= []).push(node);
    open.push(node);
  });
  parser.on('closetag', () => open.pop());
  parser.write(text.trimStart()).close();
  return open[0];
}

describeWithShared('real CQL and ModelInfo', () => {
  const models = inShared('corpus', 'modelinfo');
  const server = useServer({
    flags: ['--import', models, '--import', inShared('corpus', 'ecqm-2021', 'library')],
  });

  test('all 35 libraries of the quality measures compile, and their published ELM is not called stale', async () => {
    const listed = resourcesIn(
      (
        await server.admin.get('Library', {
          'content-type': 'text/cql',
          _count: 100,
          _elements: 'name',
        })
      ).body,
    );
    expect(listed).toHaveLength(35);
    for (const { id } of listed) {
      const { status, body } = await server.admin.get(`Library/${id}/$compile`);
      expect([id, status, body.issue]).toEqual([id, 200, undefined]);
      const errors = issuesIn(await server.admin.get(`Library/${id}/$validate`));
      expect([id, errors.filter(({ rule }) => /^(cql|elm)-/.test(rule))]).toEqual([id, []]);
      if (id !== 'HospiceFHIR4') continue;
      const published = (await server.admin.get(`Library/${id}`)).body;
      expect(body.parameter).toEqual(published.parameter);
      expect(body.dataRequirement).toEqual(
        published.dataRequirement.map(({ mustSupport, ...rest }) => rest),
      );
    }
  }, 400_000);

  test('each ModelInfo survives XML to JSON to XML, and CQL compiles against the JSON alone', async () => {
    const r5 = server.admin.on('r5');
    const files = readdirSync(models);
    expect(files).toHaveLength(5);
    for (const file of files) {
      const original = contentOfXml(readFileSync(`${models}/${file}`, 'utf8'));
      const { '@name': name, '@version': version } = original.modelInfo[0];
      const json = await server.admin.get('Library/$model-info', { name, version, format: 'json' });
      expect(json.body.typeInfo).toHaveLength(original.modelInfo[0].typeInfo.length);
      await r5.create(library({ content: [attachment('application/json', json.text)] }));
      const xml = await r5.get('Library/$model-info', { name, version, format: 'xml' });
      expect(contentOfXml(xml.text)).toEqual(original);
    }
    const { body } = await r5.post(
      'Library/$compile',
      cqlLibrary('OnJson', [
        `using QDM version '5.6'`,
        'define X: First(["Encounter, Performed"]).relevantPeriod',
      ]),
    );
    expect(body.parameter).toMatchObject([{ name: 'X', type: 'Period' }]);
    const { modelInfo } = await server.admin.data(
      '{ modelInfo(name: "QDM", fhir: R5) { document(format: XML) } }',
    );
    expect(modelInfo.document).toContain('name="QDM"');
  });
});
