import { useLayoutEffect, useMemo, useRef, useState } from 'react';
import { Link } from 'react-router';
import { pageOf } from '../api/artifact';
import { BreakableName } from '../ui/breakable-name';
import { counted } from '../ui/format-text';
import { useUrlState } from '../ui/hooks/use-url-state';
import { groupOf, nameOf, stateOf, typeOf, versionOf, type Graph } from './graph';
import { BOX, fitted, layoutsOf, type Box } from './layout';

function GraphBox({ box: { nodes, x, y }, isRoot }: { box: Box; isRoot: boolean }) {
  const { linkTo } = useUrlState();
  const [node] = nodes;
  const state = stateOf(node);
  const isGroup = nodes.length > 1;
  const type = state === 'external' ? 'outside reference' : typeOf(node);
  const name = isGroup ? counted(nodes.length, type, `${type.replace(/y$/, 'ie')}s`) : nameOf(node);
  const to =
    isGroup || !node.artifact
      ? linkTo({ group: groupOf(node) })
      : pageOf(node.artifact, 'dependencies');
  return (
    <Link
      to={to}
      className={`graph-box ${state}${isGroup ? ' group' : ''}${isRoot ? ' root' : ''}`}
      style={{ left: x - BOX.width / 2, top: y - BOX.height / 2, ...BOX }}
      title={isGroup ? 'List them below' : `${name}\n${node.canonical}`}
    >
      <strong>
        <BreakableName name={name} />
      </strong>
      <small className="clipped">
        <span className="state">{state.replace('-', ' ')}</span>
        {!isGroup && ` · ${typeOf(node)} ${versionOf(node)}`}
      </small>
    </Link>
  );
}

export function GraphDrawing({ graph, isUp }: { graph: Graph; isUp: boolean }) {
  const layouts = useMemo(() => layoutsOf(graph, isUp), [graph, isUp]);
  const frame = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(innerWidth);
  const { width, height, boxes, arrows, zoom } = fitted(layouts, room);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setRoom(entry.contentRect.width));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  const rootX = (boxes[0]?.x ?? 0) * zoom;
  useLayoutEffect(() => {
    frame.current?.scrollTo({ left: rootX - room / 2 });
  }, [rootX, room]);
  return (
    <div ref={frame} className="scrolls graph" role="group" aria-label="Dependency graph">
      <div style={{ width, height, zoom }}>
        <svg width={width} height={height} aria-hidden>
          <marker
            id="arrow"
            viewBox="0 0 8 8"
            refX={8}
            refY={4}
            markerWidth={6}
            markerHeight={6}
            orient="auto"
          >
            <path d="M0,0L8,4L0,8z" />
          </marker>
          {arrows.map((path, index) => (
            <path key={index} className="arrow" d={path} markerEnd="url(#arrow)" />
          ))}
        </svg>
        {boxes.map((box, index) => (
          <GraphBox key={index} box={box} isRoot={index === 0} />
        ))}
      </div>
    </div>
  );
}
