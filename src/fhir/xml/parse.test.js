import fc from 'fast-check';
import { InvalidResource, LimitExceeded, Refusal, Unreadable } from '../errors.js';
import { stringifyJson } from '../json.js';
import { checkStructure } from '../structure-check.js';
import { parseXml, rootElementOf } from './parse.js';

const FHIR = 'http://hl7.org/fhir';
const XHTML = 'http://www.w3.org/1999/xhtml';

const parse = (xml, fhir = 'r4') => parseXml(xml, fhir, { maxDepth: 16 });
const library = (content) => `<Library xmlns="${FHIR}">${content}</Library>`;
const narrativeOf = (div) => parse(library(`<text>${div}</text>`)).text.div;

function refusalOf(xml, fhir) {
  try {
    parse(xml, fhir);
  } catch (error) {
    return error;
  }
  throw new Error('The XML was read');
}

describe('reading XML', () => {
  test('a control character may be written in XML 1.1, and only there', () => {
    const xml = library('<title value="a&#x1D;b"/>');
    expect(parse(`<?xml version="1.1"?>${xml}`).title).toBe('a\x1db');
    expect(refusalOf(xml)).toBeInstanceOf(Unreadable);
  });

  test('the definitions decide what is a list, a number and a boolean, in any order', () => {
    const xml = library(
      '<content><size value="3"/></content><experimental value="false"/><version value="1"/>',
    );
    const common = { resourceType: 'Library', experimental: false, version: '1' };
    expect(parse(xml)).toEqual({ ...common, content: [{ size: 3 }] });
    expect(parse(xml, 'r5')).toEqual({ ...common, content: [{ size: '3' }] });
  });

  test.each(['0.700', '1.0', '12345678901234567890.5', '1E+3', '-0'])(
    'the decimal %s keeps its digits',
    (digits) => {
      const xml = library(`<extension url="u"><valueDecimal value="${digits}"/></extension>`);
      expect(stringifyJson(parse(xml))).toContain(`"valueDecimal":${digits}}`);
    },
  );

  test("a primitive's id and extensions go beside it, with nulls to keep lists in step", () => {
    const xml = `<Patient xmlns="${FHIR}"><name><given value="A"/><family id="f" value="B"/>
      <given><extension url="u"><valueCode value="c"/></extension></given></name></Patient>`;
    expect(parse(xml).name).toEqual([
      {
        family: 'B',
        _family: { id: 'f' },
        given: ['A', null],
        _given: [null, { extension: [{ url: 'u', valueCode: 'c' }] }],
      },
    ]);
  });

  test('resources inside resources are unwrapped', () => {
    const inner = library('<contained><Basic><id value="b"/></Basic></contained>');
    const xml = `<Bundle xmlns="${FHIR}"><entry><resource>${inner}</resource></entry></Bundle>`;
    expect(parse(xml).entry[0].resource).toEqual({
      resourceType: 'Library',
      contained: [{ resourceType: 'Basic', id: 'b' }],
    });
  });

  test('prefixes, comments, instructions and a schema location change nothing', () => {
    const xml = `\ufeff<?xml version="1.0"?><?xml-stylesheet href="a"?><!-- before -->
      <f:Library xmlns:f="${FHIR}" xmlns:s="http://www.w3.org/2001/XMLSchema-instance"
        s:schemaLocation="a b"><![CDATA[ ]]><f:name value='A'><!-- inside --></f:name></f:Library>`;
    expect(parse(xml)).toEqual({ resourceType: 'Library', name: 'A' });
  });

  test('an empty element is kept, so that the check of structure reports it', () => {
    expect(checkStructure(parse(library('<name/><type/>')), 'r4')).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ rule: 'empty', path: 'Library.name' }),
        expect.objectContaining({ rule: 'empty', path: 'Library.type' }),
      ]),
    );
  });

  test('a 12 MB attachment is read whole', () => {
    const data = 'QUJD'.repeat(4_000_000);
    const { content } = parse(library(`<content><data value="${data}"/></content>`));
    expect(content[0].data === data).toBe(true);
  });
});

describe('a narrative in XML', () => {
  test('is taken as it is written', () => {
    const div = `<div class='a' xmlns="${XHTML}"> <br /><!-- c --><![CDATA[<b>]]>&#160;&quot;</div >`;
    expect(narrativeOf(div)).toBe(div);
  });

  test("has line feeds whatever the file's line ends", () => {
    expect(narrativeOf(`<div xmlns="${XHTML}">a\r\nb\rc</div>`)).toBe(
      `<div xmlns="${XHTML}">a\nb\nc</div>`,
    );
  });

  test('declares the namespaces that it had from its ancestors', () => {
    const xml = `<Library xmlns="${FHIR}" xmlns:h="${XHTML}" xmlns:x="urn:x"><text>
      <h:div xml:lang="en"><h:p x:a="&lt;">1 &lt; 2<h:br/></h:p></h:div></text></Library>`;
    expect(parse(xml).text.div).toBe(
      `<div xmlns="${XHTML}" xml:lang="en"><p xmlns:x="urn:x" x:a="&lt;">1 &lt; 2<br/></p></div>`,
    );
  });
});

describe('XML that is refused', () => {
  test.each([
    ['<nmae value="a"/>', 'unknown-element', 'Library.nmae'],
    ['<name value="a" lang="en"/>', 'unknown-element', 'Library.name.lang'],
    ['<type value="a"/>', 'unknown-element', 'Library.type.value'],
    ['<extension><url value="u"/></extension>', 'unknown-element', 'Library.extension[0].url'],
    ['<name xmlns="urn:other" value="a"/>', 'unknown-element', 'Library.name'],
    ['<text><div>a</div></text>', 'unknown-element', 'Library.text.div'],
    ['<contained id="a"><Basic/></contained>', 'unknown-element', 'Library.contained[0]'],
    ['<name value="a"/><name value="b"/>', 'json-type', 'Library.name'],
    ['<name>a\n\n</name>', 'json-type', 'Library.name'],
    ['<name><![CDATA[a]]></name>', 'json-type', 'Library.name'],
    ['<experimental value="yes"/>', 'json-type', 'Library.experimental'],
    ['<content><size value="1,5"/></content>', 'json-type', 'Library.content[0].size'],
    ['<contained><Basic/><Basic/></contained>', 'json-type', 'Library.contained[0]'],
    ['<contained><Nothing/></contained>', 'unknown-type', 'Library.contained[0]'],
    ['<contained/>', 'unknown-type', 'Library.contained[0]'],
  ])('%s is reported with its rule, path and line', (content, rule, path) => {
    const refusal = refusalOf(library(`\n${content}`));
    expect(refusal).toBeInstanceOf(InvalidResource);
    expect(refusal.findings).toMatchObject([
      { rule, path, message: expect.stringMatching(/^Line 2: /) },
    ]);
  });

  test('an element of another FHIR release is unknown', () => {
    const xml = library('<copyrightLabel value="a"/>');
    expect(refusalOf(xml, 'r4b').message).toContain('no element "copyrightLabel" in FHIR R4B');
    expect(parse(xml, 'r5').copyrightLabel).toBe('a');
  });

  test('a root with no namespace is told which it needs', () => {
    expect(refusalOf('<Library/>').message).toContain(`xmlns="${FHIR}"`);
  });

  test.each([
    [library('\n  <name value=a/>'), /line 2, column 15/],
    [library('\n<name></title>'), /line 2, column 14: this tag does not close/],
    [library('<name value="&nbsp;"/>'), /&#160;/],
    [library('<name value="\ud800"/>'), /surrogate/],
    [`<!DOCTYPE Library [<!ENTITY a "b">]>${library('<name value="&a;"/>')}`, /DOCTYPE/],
    [`${library('')}more`, /outside of root/],
    [`<Library xmlns="${FHIR}"><unknown/>`, /unclosed tag/],
    ['', /line 1, column 1/],
  ])('malformed XML is unreadable, with the place and the cause (%#)', (xml, message) => {
    const refusal = refusalOf(xml);
    expect(refusal).toBeInstanceOf(Unreadable);
    expect(refusal.message).toMatch(message);
  });

  test('nesting is allowed up to the limit and no further', () => {
    const nested = (n) => library('<extension>'.repeat(n) + '</extension>'.repeat(n));
    expect(parse(nested(15)).extension).toHaveLength(1);
    expect(refusalOf(nested(16))).toBeInstanceOf(LimitExceeded);
  });

  test('damage anywhere gives a resource or a refusal, never another error', () => {
    const xml = library(
      `<text><h:div xmlns:h="${XHTML}"><p>a</p></h:div></text><contained><Basic/></contained>` +
        '<name id="a" value="b"/><content><size value="1"/></content>',
    );
    const piece = fc.constantFrom(...'<>/&"=: \0', '', '<a>', '</text>', '<__proto__/>', 'xmlns');
    fc.assert(
      fc.property(fc.nat(xml.length), fc.nat(12), piece, (at, cut, inserted) => {
        try {
          return (
            parse(xml.slice(0, at) + inserted + xml.slice(at + cut)).resourceType === 'Library'
          );
        } catch (error) {
          return error instanceof Refusal;
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('the root element', () => {
  test.each([
    [
      `<?xml version="1.0"?><!--${' '.repeat(5000)}--><f:Library xmlns:f="${FHIR}"><`,
      'Library',
      FHIR,
    ],
    [
      '<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1"/>',
      'modelInfo',
      'urn:hl7-org:elm-modelinfo:r1',
    ],
    ['<!DOCTYPE html><html>', 'html', ''],
    [`\n<?xml version="1.0"?>${library('')}`, 'Library', FHIR],
  ])('is found whatever is around it (%#)', (text, name, namespace) => {
    expect(rootElementOf(text)).toEqual({ name, namespace });
  });

  test.each(['', '{"a": "<b>"}', '# Title <b>', '<!-- only -->'])('is not found in %j', (text) => {
    expect(rootElementOf(text)).toBeUndefined();
  });
});
