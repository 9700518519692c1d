import fc from 'fast-check';
import { stringifySorted } from '../../fhir/json.js';
import { withoutReviewDates, withReviewDates } from './review-dates.js';

const day = fc.option(fc.constantFrom('2019', '2020-02', '2021-03-04'), { nil: undefined });
const dates = fc.record({ approvalDate: day, lastReviewDate: day, approvedOn: day });
const url = 'http://hl7.org/fhir/StructureDefinition/artifact-approvalDate';

const drafts = fc.oneof(
  fc.record({ resourceType: fc.constant('Library'), approvalDate: day, lastReviewDate: day }),
  day.map((valueDate) => ({
    resourceType: 'ValueSet',
    extension: valueDate && [{ url, valueDate }],
  })),
);

test('a release has the date that an approver stated, and what the author wrote can be had back', () => {
  fc.assert(
    fc.property(drafts, dates, (draft, approved) => {
      const released = withReviewDates(draft, 'r4', approved);
      if (approved.approvalDate)
        expect(
          released.approvalDate ?? released.extension.find((it) => it.url === url).valueDate,
        ).toBe(approved.approvalDate);
      expect(stringifySorted(withoutReviewDates(released))).toBe(stringifySorted(draft));
    }),
    { seed: 1 },
  );
});
