import { asString, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { essenceOf } from '../../../fhir/text/media-type.js';
import { textIn, type KindComparison, type ModelComparison } from '../../comparison/index.js';
import { writtenPartOf } from './files/written-part.js';
import { modelAttachmentsOf, textOf } from './models/model-attachments.js';
import { modelChanges } from './models/model-changes.js';
import { readModelTypes, type ModelType } from './models/model-info.js';

const CQL_COMMENT_OR_STRING =
  /("(?:[^"\\\n]|\\.){0,500}")|\/\*[^]*?(?:\*\/|$)|\/\/.*|'(?:[^'\\]|\\.){0,5000}'/g;
const CQL_STATEMENT =
  /^[ \t]*(?:public\s+)?(parameter|define)\s+(?!private\s)(?:public\s+)?(?:fluent\s+)?(?:function\s+)?(?:"([^"\n]+)"|`([^`\n]+)`|(\w+))/gm;

function publicNamesIn(cql: string): string[] {
  const code = cql.replace(CQL_COMMENT_OR_STRING, (_, name?: string) => name ?? ' ');
  return [...code.matchAll(CQL_STATEMENT)].map(
    ([, keyword, ...names]) =>
      `The ${keyword === 'define' ? 'definition' : 'parameter'} "${names.join('')}"`,
  );
}

function modelOf(library: Resource): { types: ModelType[]; attachments: JsonObject[] } {
  const { models } = modelAttachmentsOf(library, Infinity);
  const attachments = models.map(({ position }) => objectsIn(library.content)[position] ?? {});
  const [first] = models;
  return {
    attachments,
    types:
      first === undefined
        ? []
        : readModelTypes(textOf(attachments[0] ?? {}), first.syntax, Infinity),
  };
}

/** A Library offers its public CQL definitions and parameters, and the types of its model. */
export const LIBRARY_COMPARISON: KindComparison = {
  writtenPart: writtenPartOf,
  offeredBy: (library) =>
    objectsIn(library.content)
      .filter(({ contentType }) => essenceOf(asString(contentType) ?? '') === 'text/cql')
      .flatMap((attachment) => publicNamesIn(textIn(attachment) ?? '')),

  compareModels(from, to): ModelComparison {
    const [before, after] = [modelOf(from), modelOf(to)];
    return {
      attachments: new Set([...before.attachments, ...after.attachments]),
      forward: [...modelChanges(before.types, after.types)],
      backward: () => [...modelChanges(after.types, before.types)],
    };
  },
};
