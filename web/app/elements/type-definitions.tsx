import { createContext, use, useMemo, type ReactNode } from 'react';
import { addressOf, type ArtifactSummary } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { Loaded } from '../ui/loading-states';
import type { Definitions } from './element-rows';

const TYPE_DEFINITIONS = graphql(`
  query TypeDefinitions($fhir: FhirRelease, $type: String!, $id: ID!) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      typeDefinitions {
        name
        elements {
          name
          types
          isChoice
          short
        }
      }
    }
  }
`);

const DefinitionsContext = createContext<Definitions>(new Map());

export const useDefinitions = (): Definitions => use(DefinitionsContext);

/** Loads the definitions that the element trees inside it go by. */
export function TypeDefinitions({ of, children }: { of: ArtifactSummary; children: ReactNode }) {
  const loaded = useGraphqlQuery(TYPE_DEFINITIONS, addressOf(of));
  const types = loaded.data?.artifact?.typeDefinitions;
  const definitions = useMemo(
    () => new Map(types?.map(({ name, elements }) => [name, elements])),
    [types],
  );
  return (
    <Loaded from={loaded}>
      {() => <DefinitionsContext value={definitions}>{children}</DefinitionsContext>}
    </Loaded>
  );
}
