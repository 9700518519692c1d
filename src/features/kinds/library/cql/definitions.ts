import type { Resource } from '../../../../fhir/json.js';
import type { CqlDefinitions } from '../../../../fhir/named-definitions.js';
import { readableCqlOf } from '../library-references.js';
import { statementsOf, type DeclarationKind } from './navigation/statements.js';

/** Read without the compiler, so any text has them. */
export function definitionsInText(cql: string): Omit<CqlDefinitions, 'library'> {
  const declared = statementsOf(cql).map(({ declaration }) => declaration);
  const namesOf = (...wanted: DeclarationKind[]) =>
    new Set(declared.filter(({ kind }) => wanted.includes(kind)).map(({ name }) => name));
  return {
    expressions: namesOf('expression'),
    functions: namesOf('function'),
    others: namesOf('include', 'codesystem', 'valueset', 'code', 'concept', 'parameter'),
  };
}

/** Nothing if it has no CQL, or none that can be decoded. */
export function readableDefinitionsIn(library: Resource): CqlDefinitions | undefined {
  const source = readableCqlOf(library);
  return source && { library: source.header.library?.name, ...definitionsInText(source.cql) };
}
