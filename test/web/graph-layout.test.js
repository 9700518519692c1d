import { BOX, fitted, layoutsOf } from '../../web/app/dependencies/layout.js';

// Its query needs a browser's build.
jest.mock('../../web/app/api/graphql.js', () => ({ graphql: () => undefined }));

/** A root that needs `count` Libraries. */
const fanOf = (count) => ({
  nodes: Array.from({ length: count + 1 }, (_, index) => ({
    canonical: `http://example.org/Library/L${index}`,
    status: 'resolved',
    artifact: { resourceType: 'Library', status: 'active' },
  })),
  edges: Array.from({ length: count }, (_, index) => ({ from: 0, to: index + 1 })),
});

describe('a dependency graph on a wide screen', () => {
  const ROOM = 1318;

  test('has its root on top while it fits', () => {
    const { boxes, zoom } = fitted(layoutsOf(fanOf(4), false), ROOM);
    expect([zoom, boxes.filter(({ y }) => y > boxes[0].y).length]).toEqual([1, 4]);
  });

  test.each([false, true])('turns sideways if it is too broad (upwards: %s)', (isUp) => {
    const { nodes, edges } = fanOf(14);
    const graph = {
      nodes,
      edges: isUp ? edges.map(({ from, to }) => ({ from: to, to: from })) : edges,
    };
    const { width, height, boxes, zoom } = fitted(layoutsOf(graph, isUp), ROOM);
    const [root, ...rest] = boxes;
    expect([zoom, width < ROOM]).toEqual([1, true]);
    expect(
      rest.filter(({ x }) => x - root.x > BOX.width && x + BOX.width / 2 < width),
    ).toHaveLength(14);
    expect(Math.max(...rest.map(({ y }) => y)) + BOX.height / 2).toBeLessThan(height);
  });
});

test('a graph that must scroll either way keeps its root on top', () => {
  const { boxes } = fitted(layoutsOf(fanOf(14), false), 200);
  expect(boxes.filter(({ y }) => y > boxes[0].y)).toHaveLength(14);
});
