// What a resource's references and CQL names mean. Only the server's binder can say that.
import type { ResultOf } from 'gql.tada';
import { createContext, use, useMemo, type ReactNode } from 'react';
import { Link } from 'react-router';
import { asObject, objectsIn, type Json, type JsonObject } from '../../../src/fhir/json';
import {
  addressOf,
  ARTIFACT_SUMMARY,
  labelOf,
  pageOf,
  type ArtifactSummary,
} from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { BreakableName } from '../ui/breakable-name';

const BINDINGS = graphql(
  `
    query Bindings($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        dependencies(cited: true) {
          canonical
          status
          artifact {
            ...ArtifactSummary
          }
        }
        cqlExpressions {
          pointer
          links {
            start
            end
            targets {
              name
              line
              excerpt
              isOverloaded
              library {
                ...ArtifactSummary
              }
            }
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

type Answer = NonNullable<ResultOf<typeof BINDINGS>['artifact']>;

interface Bindings {
  /** By a reference as it is written. */
  targets: ReadonlyMap<string, Answer['dependencies'][number]>;
  /** By the Expression element itself. */
  cqlLinks: ReadonlyMap<Json | undefined, Answer['cqlExpressions'][number]['links']>;
  contained: JsonObject[];
}

const BindingsContext = createContext<Bindings>({
  targets: new Map(),
  cqlLinks: new Map(),
  contained: [],
});

export const useBindings = (): Bindings => use(BindingsContext);

const elementAt = (resource: JsonObject, pointer: string) =>
  pointer
    .split('/')
    .slice(1)
    .reduce<Json | undefined>(
      (at, step) => (Array.isArray(at) ? at[Number(step)] : asObject(at)?.[step]),
      resource,
    );

interface Props {
  of: ArtifactSummary;
  resource: JsonObject;
  children: ReactNode;
}

/** The page does not wait for it: references are plain text until the answer is there. */
export function BindingsProvider({ of, resource, children }: Props) {
  const { data, error } = useGraphqlQuery(BINDINGS, addressOf(of));
  const bindings = useMemo(() => {
    const { dependencies = [], cqlExpressions = [] } = data?.artifact ?? {};
    return {
      targets: new Map(dependencies.map((it) => [it.canonical, it])),
      cqlLinks: new Map(cqlExpressions.map((it) => [elementAt(resource, it.pointer), it.links])),
      contained: objectsIn(resource.contained),
    };
  }, [data, resource]);
  return (
    <BindingsContext value={bindings}>
      {error && <p className="notice warn">Its links could not be loaded. {error.message}</p>}
      {children}
    </BindingsContext>
  );
}

/** A canonical or a reference. It is a link if it is bound to something that the reader may see. */
export function BoundLink({ to, display }: { to: string; display?: string }) {
  const { artifact, status } = useBindings().targets.get(to) ?? {};
  if (artifact)
    return (
      <span>
        <Link to={pageOf(artifact)} title={to}>
          {display ?? <BreakableName name={labelOf(artifact)} />}
        </Link>{' '}
        {artifact.version && <small>version&nbsp;{artifact.version}</small>}
      </span>
    );
  return (
    <span className="breaks">
      {display} <span className={display ? 'mono muted' : 'mono'}>{to}</span>
      {status === 'missing' && <small> (not stored here)</small>}
    </span>
  );
}
