import { useEffect, useMemo, useRef } from 'react';
import { Link } from 'react-router';
import { addressOf, pageOf } from '../api/artifact';
import { useGraphqlQuery } from '../api/queries';
import type { TabProps } from '../artifact/artifact-query';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { counted } from '../ui/format-text';
import { ToggleGroup } from '../ui/forms/toggle-group';
import { useShowAll } from '../ui/hooks/use-show-all';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty, Loaded } from '../ui/loading-states';
import {
  GRAPH,
  groupOf,
  nameOf,
  stateOf,
  typeOf,
  versionOf,
  type Graph,
  type GraphNode,
} from './graph';
import { GraphDrawing } from './graph-drawing';
import { targetsOf, type LockTarget } from './lock';
import { AlsoLocked, LockCard, LockedRevisions, NoLock } from './lock-card';

const DIRECTIONS = [
  ['down', 'What it needs'],
  ['up', 'What needs it'],
] as const;
// The few that are built in come before the many that are active, so that a shortened list has them.
const WORST_FIRST = ['missing', 'retired', 'draft', 'unknown', 'built-in', 'active', 'external'];

function NodeList({
  graph: { nodes, edges },
  isUp,
  locked,
}: {
  graph: Graph;
  isUp: boolean;
  locked: Map<string, LockTarget>;
}) {
  const { read, write } = useUrlState();
  const group = read('group');
  const listed = [...nodes.entries()]
    .slice(1)
    .filter(([, node]) => group === undefined || groupOf(node) === group)
    .sort(([, a], [, b]) => WORST_FIRST.indexOf(stateOf(a)) - WORST_FIRST.indexOf(stateOf(b)));
  const { shown, more } = useShowAll(listed, 25);
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => {
    if (group) list.current?.firstElementChild?.scrollIntoView({ block: 'center' });
  }, [group]);
  function neighboursOf(index: number): string {
    const names = edges
      .filter(({ from, to }) => (isUp ? from : to) === index)
      .map(({ from, to }) => nameOf(nodes[isUp ? to : from] as GraphNode));
    return names.slice(0, 2).join(', ') + (names.length > 2 ? ` and ${names.length - 2} more` : '');
  }
  return (
    <Card
      title={
        group
          ? `${listed.length} of ${nodes.length - 1}: ${group}`
          : counted(
              listed.length,
              isUp ? 'dependent' : 'dependency',
              isUp ? 'dependents' : 'dependencies',
            )
      }
      actions={group && <button onClick={() => write({ group: undefined })}>List all</button>}
      flush
    >
      <ul ref={list} className="rows" aria-label="Dependencies">
        {shown.map(([index, node]) => (
          <li key={index} className="artifact-row">
            <div>
              {node.artifact ? (
                <Link to={pageOf(node.artifact)}>{nameOf(node)}</Link>
              ) : node.status === 'built-in' ? (
                <strong title={node.canonical}>{nameOf(node)}</strong>
              ) : (
                <span className="mono">{node.canonical}</span>
              )}
              <p className="muted clipped">
                {typeOf(node)} · {isUp ? 'needs' : 'needed by'} {neighboursOf(index)}
              </p>
            </div>
            <div className="row binding">
              <span className="mono">{versionOf(node)}</span>
              <Badge of={stateOf(node)} />
              <LockedRevisions of={locked.get(node.canonical)} />
            </div>
          </li>
        ))}
      </ul>
      {more}
    </Card>
  );
}

function Problems({ graph: { nodes } }: { graph: Graph }) {
  const problems = ['missing', 'retired'].flatMap((state) => {
    const { length } = nodes.slice(1).filter((node) => stateOf(node) === state);
    return length === 0 ? [] : `${counted(length, 'is', 'are')} ${state}`;
  });
  return (
    problems.length > 0 && (
      <p className="notice warn">Of the artifacts below, {problems.join(' and ')}.</p>
    )
  );
}

export default function DependenciesTab({ artifact }: TabProps) {
  const { read, write } = useUrlState();
  const isUp = read('direction') === 'up';
  const loaded = useGraphqlQuery(GRAPH, {
    ...addressOf(artifact),
    direction: isUp ? 'UP' : 'DOWN',
    withLock: !isUp,
  });
  const lock = loaded.data?.artifact?.lock;
  const locked = useMemo(
    () => (lock ? targetsOf(lock, artifact) : new Map<string, LockTarget>()),
    [lock, artifact],
  );
  return (
    <>
      <ToggleGroup
        label="Direction"
        options={DIRECTIONS}
        value={isUp ? 'up' : 'down'}
        onChange={(direction) => write({ direction, group: undefined })}
      />
      <Loaded from={loaded}>
        {({ dependencyGraph: graph }) => (
          <>
            {lock ? (
              <LockCard lock={lock} targets={[...locked.values()]} />
            ) : (
              !isUp && <NoLock artifact={artifact} />
            )}
            {graph.nodes.length === 1 ? (
              <Empty title={isUp ? 'Nothing here needs this version' : 'It needs nothing else'} />
            ) : (
              <>
                <Problems graph={graph} />
                <Card
                  title="Graph"
                  actions={
                    <small>
                      An arrow points to what is needed. One that a longer path implies is left out.
                    </small>
                  }
                  flush
                >
                  <GraphDrawing graph={graph} isUp={isUp} />
                </Card>
                <NodeList graph={graph} isUp={isUp} locked={locked} />
              </>
            )}
            {read('group') === undefined && <AlsoLocked targets={locked} fhir={artifact.fhir} />}
          </>
        )}
      </Loaded>
    </>
  );
}
