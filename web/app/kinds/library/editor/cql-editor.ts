import { StreamLanguage } from '@codemirror/language';
import { asString, objectsIn, type Resource } from '../../../../../src/fhir/json';
import type { SourceEditor } from '../../kind';
import { isCqlType } from '../cql/cql-attachment';
import { tokenAt } from '../../../code/cql-tokens';
import { storeElm } from '../cql/store-elm';
import { CompileCheck, isAboutMetadata } from './compile-check';

const cqlLanguage = () =>
  StreamLanguage.define({
    startState: () => ({ isInComment: false }),
    token(stream, state) {
      const { kind, text } = tokenAt(stream.string, stream.pos, state);
      stream.pos += text.length;
      if (kind === 'plain') return null;
      return kind === 'name' ? 'propertyName' : kind;
    },
  });

const hasElm = ({ content }: Resource): boolean =>
  objectsIn(content).some(({ contentType }) =>
    asString(contentType)?.startsWith('application/elm'),
  );

const cqlEditor: SourceEditor = {
  part: 'cql',
  label: 'CQL',
  language: cqlLanguage,
  findAttachment: ({ content }) =>
    objectsIn(content).find(
      ({ contentType, data }) => isCqlType(contentType) && data !== undefined,
    ),
  CheckPanel: CompileCheck,
  keepsFinding: isAboutMetadata,
  async afterSave(artifact, resource, revision) {
    // ELM of other CQL would block the release.
    if (hasElm(resource)) await storeElm(artifact, revision);
  },
};

export default cqlEditor;
