import fc from 'fast-check';
import { ExactNumber, RawJson } from '../json.js';
import { parseXml } from './parse.js';
import { narrativeFault, stringifyXml } from './stringify.js';

const OPEN = '<div xmlns="http://www.w3.org/1999/xhtml">';

const library = (members) => ({ resourceType: 'Library', ...members });
const throughXml = (resource, options) =>
  parseXml(stringifyXml(resource, 'r4', options), 'r4', { maxDepth: 128 });
const narrativeThroughXml = (div) => throughXml(library({ text: { div } })).text.div;

describe('writing XML', () => {
  test('elements come in the order of their definition, and undefined ones not at all', () => {
    const resource = library({
      status: 'draft',
      _status: { id: 's' },
      title: undefined,
      extension: [{ valueDecimal: new ExactNumber('0.700'), url: 'u' }],
      id: 'a',
    });
    expect(stringifyXml(resource, 'r4', { pretty: true }))
      .toBe(`<?xml version="1.0" encoding="UTF-8"?>
<Library xmlns="http://hl7.org/fhir">
  <id value="a"/>
  <extension url="u">
    <valueDecimal value="0.700"/>
  </extension>
  <status id="s" value="draft"/>
</Library>
`);
  });

  test('a stored resource inside a Bundle is written as any other', () => {
    const stored = new RawJson(Buffer.from('{"resourceType":"Library","name":"A"}'));
    const bundle = { resourceType: 'Bundle', entry: [{ resource: stored }] };
    expect(stringifyXml(bundle, 'r4')).toContain(
      '<entry><resource><Library><name value="A"/></Library></resource></entry>',
    );
  });

  test('any text that XML can carry comes back the same, with or without extensions', () => {
    const unit = fc.constantFrom(...'a <>&"\'\t\r\n\x85\u2028é😀', ']]>', '&amp;');
    const text = fc.string({ unit, minLength: 1 });
    fc.assert(
      fc.property(text, text, fc.boolean(), (one, other, pretty) => {
        const extras = { id: other, extension: [{ url: one, valueString: other }] };
        const name = [{ given: [one, null, other], _given: [null, extras, extras] }];
        const patient = { resourceType: 'Patient', name };
        expect(throughXml(patient, { pretty })).toEqual(patient);
      }),
      { seed: 1 },
    );
  });

  test.each([
    [{ content: [{ title: 'a\fb' }] }, /^Library\.content\[0\]\.title: .*U\+000C/],
    [{ name: '\ud83d' }, /^Library\.name: .*U\+D83D/],
    [{ text: { div: `${OPEN}\0</div>` } }, /^Library\.text\.div: .*U\+0000/],
    [{ 'a><b': 1 }, /no element "a><b"/],
    [{ type: 'logic-library' }, /^Library\.type: /],
    [{ contained: [{ resourceType: 'a b' }] }, /^Library\.contained\[0\]: /],
  ])('what XML cannot carry is refused by its element (%#)', (members, message) => {
    expect(() => stringifyXml(library(members), 'r4')).toThrow(
      expect.objectContaining({ kind: 'not-acceptable', message: expect.stringMatching(message) }),
    );
  });

  test('an error that quotes such a character can still be written', () => {
    expect(throughXml(library({ name: 'a\0' }), { replaceUnwritable: true }).name).toBe('a\ufffd');
  });
});

describe('a stored narrative', () => {
  test.each([
    `${OPEN}\n  <p title='a\r>'>&quot;"&#160;&#13;\r\n</p><br /><!-- &#x000D; --></div>`,
    '<h:div xmlns:h="http://www.w3.org/1999/xhtml"><h:p><![CDATA[<]]></h:p></h:div>',
  ])('comes back byte for byte (%#)', (div) => {
    expect(narrativeFault(div)).toBeUndefined();
    expect(narrativeThroughXml(div)).toBe(div);
  });

  test.each([
    ['no namespace', '<div><b>a</b></div>', '<b>a</b>'],
    ['an XML declaration', `<?xml version="1.0"?>\n${OPEN}a</div>\n`, 'a'],
    ['the habits of HTML', `${OPEN}a&nbsp;& &odd;<br></div>`, 'a\xa0&amp; &amp;odd;<br/>'],
  ])('with %s stays markup', (_, div, content) => {
    expect(narrativeThroughXml(div)).toBe(`${OPEN}${content}</div>`);
  });

  test('that is not well-formed is shown as text', () => {
    expect(narrativeThroughXml('</text><name value="x"/>')).toBe(
      `${OPEN}&lt;/text&gt;&lt;name value="x"/&gt;</div>`,
    );
  });

  test('never changes anything around it', () => {
    const tags = [OPEN, '<div>', '</div>', '</text>', '<b>', '</b>', '<p xmlns=""/>', '<h:p/>'];
    const marks = ['<!--', '-->', '<![CDATA[', ']]>', '<?a ', '?>', '<!DOCTYPE a>', '&', '\r'];
    const soup = fc.string({ unit: fc.constantFrom(...tags, ...marks), maxLength: 5 });
    fc.assert(
      fc.property(soup, soup, (inside, after) => {
        const back = throughXml(
          library({ text: { div: `${OPEN}${inside}</div>${after}` }, name: 'A' }),
        );
        expect(back).toEqual(library({ text: { div: expect.any(String) }, name: 'A' }));
        expect(narrativeFault(back.text.div)).toBeUndefined();
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  test.each([
    [`${OPEN}<b></div>`, /not well-formed.*line 1/],
    [`${OPEN}&nbsp;</div>`, /&#160;/],
    ['<div>a</div>', /no namespace/],
    ['<div xmlns="urn:a">a</div>', /namespace urn:a/],
    ['<p xmlns="http://www.w3.org/1999/xhtml"/>', /one <div>/],
    [OPEN + '<b>'.repeat(200), /nested/],
  ])('has its fault named (%#)', (div, fault) => {
    expect(narrativeFault(div)).toMatch(fault);
  });
});
