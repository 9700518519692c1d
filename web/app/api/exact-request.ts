import type { TadaDocumentNode } from 'gql.tada';
import { print } from 'graphql';
import { parseJson } from '../../../src/fhir/json-parser';
import { send } from './http';
import { dataIn, graphqlPost } from './transport';

/** As `request`, but a decimal such as 0.700 keeps its digits, as an `ExactNumber`. */
export const requestExactly = async <Result, Variables>(
  document: TadaDocumentNode<Result, Variables>,
  variables: NoInfer<Variables>,
): Promise<Result> =>
  dataIn(await send('/graphql', graphqlPost(print(document), variables)), (text) =>
    parseJson(text, { maxDepth: 512 }),
  );
