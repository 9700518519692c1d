import { HL7, valueSet } from '../../support/graph.js';
import { newUrl } from '../../support/resources.js';

const LIBRARY_TYPES = 'http://terminology.hl7.org/CodeSystem/library-type';

const definition = (type, fields) => ({
  resourceType: 'StructureDefinition',
  url: newUrl('StructureDefinition'),
  version: '1',
  name: 'Invented',
  status: 'active',
  kind: 'resource',
  abstract: false,
  type,
  baseDefinition: `${HL7}/${type}`,
  derivation: 'constraint',
  ...fields,
});

/** A profile that binds `Library.type` to the bare url `codes`, and that value set with one code. */
export const profileBinding = ({ url, codes, version = '1', code = 'logic-library' }) => [
  definition('Library', {
    url,
    version,
    differential: {
      element: [
        {
          id: 'Library.type',
          path: 'Library.type',
          binding: { strength: 'required', valueSet: codes },
        },
      ],
    },
  }),
  valueSet({
    url: codes,
    version,
    compose: { include: [{ system: LIBRARY_TYPES, concept: [{ code }] }] },
  }),
];

/** Each use of it with a value gets the warning `bare`. */
export const extensionThatWarns = () =>
  definition('Extension', {
    kind: 'complex-type',
    context: [{ type: 'element', expression: 'Library' }],
    differential: {
      element: [
        {
          id: 'Extension',
          path: 'Extension',
          constraint: [
            {
              key: 'bare',
              severity: 'warning',
              human: 'It has no value',
              expression: 'value.empty()',
            },
          ],
        },
      ],
    },
  });

export const scriptUsing = ({ resourceType, id }, fields) => ({
  resourceType: 'TestScript',
  url: newUrl('TestScript'),
  version: '1.0.0',
  name: 'Invented',
  status: 'draft',
  fixture: [
    {
      id: 'one',
      autocreate: false,
      autodelete: false,
      resource: { reference: `${resourceType}/${id}` },
    },
  ],
  ...fields,
});
