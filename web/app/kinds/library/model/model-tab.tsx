import type { ResultOf } from 'gql.tada';
import { useEffect, useRef } from 'react';
import { Link } from 'react-router';
import { graphql } from '../../../api/graphql';
import { useGraphqlQuery } from '../../../api/queries';
import type { TabProps } from '../../../artifact/artifact-query';
import { arrowKeysAmong } from '../../../ui/arrow-keys';
import { Card } from '../../../ui/card';
import { counted } from '../../../ui/format-text';
import { SearchBox } from '../../../ui/forms/search-box';
import { useUrlState } from '../../../ui/hooks/use-url-state';
import { Empty, Loaded } from '../../../ui/loading-states';
import { MODEL_TYPE, TypeDetails } from './type-details';

const MODEL = graphql(
  `
    query Model($fhir: FhirRelease, $id: ID!) {
      artifact(fhir: $fhir, type: "Library", id: $id) {
        __typename
        ... on Library {
          modelInfo {
            name
            version
            types {
              ...Type
            }
          }
        }
      }
    }
  `,
  [MODEL_TYPE],
);

interface Model {
  name: string;
  version: string | null;
  types: ResultOf<typeof MODEL_TYPE>[];
}

function TypeBrowser({ model }: { model: Model }) {
  const { read, write, linkTo } = useUrlState();
  const search = read('q')?.trim().toLowerCase() ?? '';
  const startsSo = (name: string) => Number(name.toLowerCase().startsWith(search));
  const matches = model.types
    .filter(({ name }) => name.toLowerCase().includes(search))
    .sort((a, b) => startsSo(b.name) - startsSo(a.name) || a.name.localeCompare(b.name));
  const chosen = model.types.find(({ name }) => name === read('type')) ?? matches[0];
  const tabStop = Math.max(
    0,
    matches.findIndex((type) => type === chosen),
  );
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    list.current?.querySelector('[aria-current=true]')?.scrollIntoView({ block: 'nearest' });
  }, [chosen]);
  return (
    <div className="with-list">
      <Card
        title={`${model.name} ${model.version ?? ''}`}
        actions={
          <span className="muted" role="status">
            {counted(matches.length, 'type')}
          </span>
        }
        flush
      >
        <div className="card-body">
          <SearchBox
            label="Search the types"
            value={read('q') ?? ''}
            onChange={(q) => write({ q, type: undefined })}
          />
        </div>
        <ul ref={list} className="type-list" aria-label="Types" onKeyDown={arrowKeysAmong('a')}>
          {matches.map(({ name }, index) => (
            <li key={index}>
              <Link
                to={linkTo({ type: name })}
                aria-current={name === chosen?.name}
                tabIndex={index === tabStop ? 0 : -1}
              >
                {name}
              </Link>
            </li>
          ))}
        </ul>
      </Card>
      {chosen ? (
        <TypeDetails modelName={model.name} types={model.types} type={chosen} />
      ) : (
        <Empty title="No type has such a name" />
      )}
    </div>
  );
}

export default function ModelTab({ artifact: { fhir, id } }: TabProps) {
  return (
    <Loaded from={useGraphqlQuery(MODEL, { fhir, id })}>
      {({ artifact }) =>
        artifact?.__typename === 'Library' && artifact.modelInfo ? (
          <TypeBrowser model={artifact.modelInfo} />
        ) : (
          <Empty title="This Library holds no model" />
        )
      }
    </Loaded>
  );
}
