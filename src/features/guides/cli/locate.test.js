import { locate } from './locate.js';

const JSON_TEXT =
  '{\r\n  "resourceType": "Measure",\r\n  "group": [\r\n    {},\r\n    { "id": "b" }\r\n  ]\r\n}';
const XML_TEXT =
  '<?xml version="1.0"?>\n<Measure xmlns="http://hl7.org/fhir">\n  <group/>\n  <group>\n    <code/>\n  </group>\n</Measure>';
const CQL_TEXT =
  '// Uses "Drinks (all)" and Common\nlibrary A\n  include example.g.Common\nvalueset "Drinks (all)": \'x\'';

test.each([
  [JSON_TEXT, 'Measure.group[1].id', null, '5:7'],
  [JSON_TEXT, 'Measure.group[1].code', null, '5:5'],
  [JSON_TEXT, 'Measure.description', null, '1:1'],
  [XML_TEXT, 'Measure.group[1].code', null, '5:5'],
  [XML_TEXT, 'Measure.group[0].code', null, '3:3'],
  [XML_TEXT, 'Measure.description', null, '2:1'],
  [CQL_TEXT, 'Library.content[0].data', 'Drinks (all)', '4:1'],
  [CQL_TEXT, 'Library.content[0].data', 'Common', '3:3'],
  [CQL_TEXT, null, 'Absent', '1:1'],
])(
  'case %#: a flaw is put at its element, or at the nearest that is there',
  (text, path, quote, position) => {
    const { line, column } = locate(text, { path, quote });
    expect(`${line}:${column}`).toBe(position);
  },
);
