import { newUrl } from '../../support/resources.js';

export const operation = (code, fields) => ({
  operation: { type: { code }, encodeRequestUrl: true, ...fields },
});
export const assertion = (fields) => ({ assert: { warningOnly: false, ...fields } });
export const read = (fields) => operation('read', { resource: 'Patient', params: '/a', ...fields });

/** A script with one test for each list of actions, and with `fixtures` contained under their names. */
export function script(tests, { fixtures = {}, automatic = false, ...fields } = {}) {
  const entries = Object.entries(fixtures);
  return {
    resourceType: 'TestScript',
    url: newUrl('TestScript'),
    name: 'Invented',
    status: 'draft',
    ...(entries.length > 0 && {
      contained: entries.map(([id, resource]) => ({ ...resource, id })),
      fixture: entries.map(([id]) => ({
        id,
        autocreate: automatic,
        autodelete: automatic,
        resource: { reference: `#${id}` },
      })),
    }),
    test: tests.map((action) => ({ action })),
    ...fields,
  };
}

export const actionsIn = (section) =>
  (section?.action ?? []).map((action) => action.operation ?? action.assert);
export const resultsIn = (report) =>
  report.test.map((test) =>
    actionsIn(test)
      .map(({ result }) => result)
      .join(' '),
  );
