import { emptyReport } from '../../../fhir/files/import-report.js';
import { printReport } from './print-report.js';

test('many equal notes are printed once, with a count, examples and the next step', () => {
  const reason = 'ValueSet.status is missing, so it is imported as draft.';
  const warnings = Array.from({ length: 608 }, (_, n) => ({ file: `${n}.json`, reason }));
  const refused = [{ file: 'a.ndjson', reason: 'The file is empty.' }];
  let printed = '';
  const write = jest.spyOn(process.stdout, 'write').mockImplementation((it) => (printed += it));
  printReport({ ...emptyReport(), created: 608, warnings, refused }, 'Samples');
  write.mockRestore();
  expect(printed).toBe(`warning  608 times: ${reason}
           0.json
           1.json
           2.json
           and 605 more
         If that is not meant, give each file a status.
refused  a.ndjson: The file is empty.
Samples: 608 created, 0 updated, 0 unchanged, 1 refused, 608 with warnings, 0 ignored.
`);
});
