import { readdirSync, readFileSync } from 'node:fs';
import { parseStored } from '../../src/fhir/stored-json.js';
import { stringifySorted } from '../../src/fhir/json.js';
import { checkStructure } from '../../src/fhir/structure-check.js';
import { parseXml } from '../../src/fhir/xml/parse.js';
import { stringifyXml } from '../../src/fhir/xml/stringify.js';
import { installedPath } from '../../src/installation.js';
import { describeWithShared, inShared } from '../support/shared.js';

const LIMITS = { maxDepth: 128 };

test("HL7's 101 examples of the four kinds survive JSON to XML to JSON", () => {
  const examples = ['r4', 'r4b', 'r5'].flatMap((fhir) => {
    const inPackage = (...file) =>
      installedPath('node_modules', `hl7.fhir.${fhir}.examples`, ...file);
    return readdirSync(inPackage())
      .filter((file) => /^(Library|Evidence|MessageDefinition|TestScript)-/.test(file))
      .map((file) => ({ fhir, file, resource: parseStored(readFileSync(inPackage(file))) }));
  });
  const changed = examples.filter(({ fhir, resource }, index) => {
    const xml = stringifyXml(resource, fhir, { pretty: index % 2 === 0 });
    return stringifySorted(parseXml(xml, fhir, LIMITS)) !== stringifySorted(resource);
  });
  expect(examples).toHaveLength(101);
  expect(changed.map(({ fhir, file }) => `${fhir} ${file}`)).toEqual([]);
});

describeWithShared('XML that others wrote', () => {
  const pairs = readdirSync(inShared('corpus', 'xml-json-pairs'))
    .filter((file) => file.endsWith('.xml'))
    .map((file) => file.slice(0, -'.xml'.length));
  const read = (file) => readFileSync(inShared('corpus', 'xml-json-pairs', file));

  test.each(pairs)('%s in XML reads as its JSON', (name) => {
    const resource = parseXml(read(`${name}.xml`).toString(), 'r4b', LIMITS);
    expect(resource).toEqual(parseStored(read(`${name}.json`)));
  });

  test.each(pairs)('%s in JSON is written as its XML', (name) => {
    const xml = stringifyXml(parseStored(read(`${name}.json`)), 'r4b');
    expect(xml).toBe(read(`${name}.xml`).toString());
  });

  test("the opioid guideline's XML file reads as a valid CodeSystem", () => {
    const file = inShared(
      'corpus',
      'opioid-cds',
      'codesystem',
      'codesystem-opioidcds-indicator.xml',
    );
    const resource = parseXml(readFileSync(file, 'utf8'), 'r4', LIMITS);
    expect(resource).toMatchObject({ resourceType: 'CodeSystem', caseSensitive: true });
    expect(resource.concept[0].code).toBe('info');
    expect(checkStructure(resource, 'r4')).toEqual([]);
  });
});
