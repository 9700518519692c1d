import type { Resource } from '../../../../fhir/json.js';
import { cqlSourceOf } from './cql-attachments.js';
import { statementsOf, type DeclarationKind } from './navigation/statements.js';

/** What a Library's CQL defines, private or not. */
export interface CqlDefinitions {
  /** From its `library` line. */
  library: string | undefined;
  expressions: Set<string>;
  functions: Set<string>;
}

/** Read without the compiler, so any text has them. */
export function definitionsInText(cql: string): Omit<CqlDefinitions, 'library'> {
  const declared = statementsOf(cql).map(({ declaration }) => declaration);
  const namesOf = (wanted: DeclarationKind) =>
    new Set(declared.filter(({ kind }) => kind === wanted).map(({ name }) => name));
  return { expressions: namesOf('expression'), functions: namesOf('function') };
}

/** Nothing if it has no CQL. */
export function definitionsIn(library: Resource): CqlDefinitions | undefined {
  const source = cqlSourceOf(library);
  return source && { library: source.header.library?.name, ...definitionsInText(source.cql) };
}
