import { asObject, objectsIn } from '../../../../src/fhir/json';
import { testsTab } from '../../test-cases/tab';
import type { Kind } from '../kind';

export const measure: Kind = {
  resourceType: 'Measure',
  tabs: [testsTab],
  overview: {
    contents: {
      title: 'Populations',
      columns: ['Group', 'Population', 'Criteria'],
      rowsOf: ({ group }) =>
        objectsIn(group).flatMap(({ population }, index) =>
          objectsIn(population).map(({ code, criteria }) => {
            const [coding] = objectsIn(asObject(code)?.coding);
            return [index + 1, coding?.display ?? coding?.code, asObject(criteria)?.expression];
          }),
        ),
    },
  },
  loadTemplate: () => import('./template'),
};
