import { withoutRepeatedTranslations } from './repeated-translations.js';

const translation = {
  url: 'http://hl7.org/fhir/StructureDefinition/translation',
  extension: [
    { url: 'lang', valueCode: 'de' },
    { url: 'content', valueString: 'Hund' },
  ],
};
const concept = { display: 'Dog', _display: { extension: [translation] } };
const mended = (fields) => withoutRepeatedTranslations({ concept: [{ ...concept, ...fields }] });

test('a key is left out only if the extension says the very same', () => {
  expect(mended({ 'display:de': 'Hund' })).toEqual({ concept: [concept] });
  expect(mended({ 'display:de': 'Köter' })).toBeUndefined();
  expect(mended({ 'display:fr': 'Hund' })).toBeUndefined();
});
