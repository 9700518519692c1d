import { graphlib, layout } from '@dagrejs/dagre';
import { groupOf, typeOf, type Edge, type Graph, type GraphNode } from './graph';

export const BOX = { width: 204, height: 66 };

const ARROW_HEAD = 8;

const EASY_ZOOM = 0.85;
/** A graph that would have to be smaller scrolls instead, since its words could not be read. */
const LEAST_ZOOM = 0.55;
const SCROLLED_ZOOM = 0.75;

/** Logic gives a graph its shape, so more of it is drawn singly than of terminology. */
const MOST_DRAWN_SINGLY: Record<string, number | undefined> = {
  Library: 14,
  Measure: 5,
  PlanDefinition: 5,
};
const mostDrawnSingly = (node: GraphNode): number => MOST_DRAWN_SINGLY[typeOf(node)] ?? 3;

interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  /** Several, where many of one type and state share it. */
  nodes: [GraphNode, ...GraphNode[]];
}

function gather({ nodes, edges }: Graph): { members: Box['nodes'][]; links: Edge[] } {
  const sizes = new Map<string, number>();
  for (const node of nodes.slice(1)) sizes.set(groupOf(node), (sizes.get(groupOf(node)) ?? 0) + 1);
  const members: Box['nodes'][] = [];
  const shared = new Map<string, number>();
  const boxOf = nodes.map((node, index) => {
    const group = groupOf(node);
    if (index === 0 || (sizes.get(group) ?? 0) <= mostDrawnSingly(node))
      return members.push([node]) - 1;
    const box = shared.get(group);
    if (box === undefined) shared.set(group, members.push([node]) - 1);
    else members[box]?.push(node);
    return box ?? members.length - 1;
  });
  const links = new Map<string, Edge>();
  for (const edge of edges) {
    const [from = 0, to = 0] = [boxOf[edge.from], boxOf[edge.to]];
    if (from !== to) links.set(`${from} ${to}`, { from, to });
  }
  return { members, links: [...links.values()] };
}

/**
 * Nearly every library includes FHIRHelpers, so an arrow that a longer path implies is left out.
 * A path through a shared box implies nothing: it may enter at one member and leave from another.
 */
function withoutShortcuts(links: Edge[], isShared: (box: number) => boolean): Edge[] {
  const kept = new Set(links);
  for (const link of links) {
    kept.delete(link);
    const reached = new Set([link.from]);
    for (const box of reached) {
      if (box !== link.from && isShared(box)) continue;
      for (const { from, to } of kept) if (from === box) reached.add(to);
    }
    if (!reached.has(link.to)) kept.add(link);
  }
  return [...kept];
}

function curveThrough(points: Point[], turned: (point: Point) => Point): string {
  const at = (x: number, y: number) => Object.values(turned({ x, y })).join();
  return points
    .map(({ x, y }, index) => {
      const last = points[index - 1];
      if (last === undefined) return `M${at(x, y)}`;
      const middle = (last.y + y) / 2;
      return `C${at(last.x, middle)} ${at(x, middle)} ${at(x, y)}`;
    })
    .join('');
}

export interface Layout {
  width: number;
  height: number;
  boxes: Box[];
  /** As SVG paths. */
  arrows: string[];
}

/** The root is on top, or if `isSideways` at the left, whichever way the arrows run. */
function layOut(graph: Graph, isUp: boolean, isSideways: boolean): Layout {
  // Sideways is the same layout, of boxes that stand upright, with x and y exchanged.
  const size = isSideways ? { width: BOX.height, height: BOX.width } : BOX;
  const turned = ({ x, y }: Point): Point => (isSideways ? { x: y, y: x } : { x, y });
  const { members, links } = gather(graph);
  const drawn = withoutShortcuts(links, (box) => (members[box]?.length ?? 0) > 1);
  const plan = new graphlib.Graph();
  const frame = {
    rankdir: isUp ? ('BT' as const) : ('TB' as const),
    nodesep: 14,
    edgesep: 10,
    ranksep: 36,
    marginx: 16,
    marginy: 16,
    width: 0,
    height: 0,
  };
  const boxes = members.map((nodes) => ({ nodes, ...size, x: 0, y: 0 }));
  const routes = drawn.map(() => ({ points: [] as Point[] }));
  plan.setGraph(frame);
  boxes.forEach((box, index) => plan.setNode(String(index), box));
  drawn.forEach(({ from, to }, index) => plan.setEdge(String(from), String(to), routes[index]));
  // It writes the places and sizes into the objects that it was given.
  layout(plan as Parameters<typeof layout>[0]);
  const arrows = drawn.map(({ from, to }, index) => {
    const [source, target] = [boxes[from] as Box, boxes[to] as Box];
    const side = (Math.sign(target.y - source.y) * size.height) / 2;
    // Where it passes a row of boxes, it keeps to its lane for the row's whole height.
    const lanes = (routes[index]?.points ?? [])
      .slice(1, -1)
      .filter((_, step) => step % 2 === 1)
      .flatMap(({ x, y }) => [
        { x, y: y - side },
        { x, y: y + side },
      ]);
    // The last stretch is straight, so that the arrow's head meets the box squarely.
    const end = target.y - side;
    const approach = { x: target.x, y: end - Math.sign(side) * ARROW_HEAD };
    const start = { x: source.x, y: source.y + side };
    return curveThrough([start, ...lanes, approach, { x: target.x, y: end }], turned);
  });
  const { x: width, y: height } = turned({ x: frame.width, y: frame.height });
  return {
    width,
    height,
    boxes: boxes.map((box) => ({ nodes: box.nodes, ...turned(box) })),
    arrows,
  };
}

/** From the top down, and from left to right. A graph is seldom both broad and deep. */
export const layoutsOf = (graph: Graph, isUp: boolean): [Layout, Layout] => [
  layOut(graph, isUp, false),
  layOut(graph, isUp, true),
];

/** Sideways only if that is narrower and fits. One that scrolls stays upright, to show its root. */
export function fitted(
  [upright, sideways]: [Layout, Layout],
  room: number,
): Layout & { zoom: number } {
  const isBetterSideways = sideways.width < upright.width && sideways.width * LEAST_ZOOM <= room;
  const chosen = upright.width * EASY_ZOOM > room && isBetterSideways ? sideways : upright;
  const zoom = Math.min(1, room / chosen.width);
  return { ...chosen, zoom: zoom >= LEAST_ZOOM ? zoom : SCROLLED_ZOOM };
}
