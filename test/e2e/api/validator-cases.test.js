import { definitionsOf } from '../../../src/fhir/definitions.js';
import { withServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { readValidatorCases, roundsOf, runRound } from '../../support/validator-cases.js';
import { ERRORS_THAT_JAVA_MISSES, ERRORS_THAT_WE_MISS } from './validator-differences.js';

describeWithShared('the verdicts on HL7’s validator cases, beside the Java validator’s', () => {
  const results = [];
  beforeAll(async () => {
    for (const round of roundsOf(readValidatorCases(inShared('suites')))) {
      results.push(...(await withServer({}, ({ admin }) => runRound(admin, round))));
    }
  });

  const isArtifact = ({ fhir, type }) => definitionsOf(fhir).isCanonicalType(type);
  const shareThatAgrees = (cases) => cases.filter(({ agrees }) => agrees).length / cases.length;
  const keysThatDiffer = (isRejected) =>
    results
      .filter((it) => !it.agrees && it.isRejected === isRejected)
      .map(({ key }) => key)
      .sort();

  test('agree for at least 90% of artifacts', () => {
    expect(shareThatAgrees(results.filter(isArtifact))).toBeGreaterThanOrEqual(0.9);
  });

  test('agree for at least 80% of other resources', () => {
    expect(shareThatAgrees(results.filter((it) => !isArtifact(it)))).toBeGreaterThanOrEqual(0.8);
  });

  test('have no false error', () => {
    expect(keysThatDiffer(true)).toEqual(Object.keys(ERRORS_THAT_JAVA_MISSES).sort());
  });

  test('miss an error only where the reason is known', () => {
    expect(keysThatDiffer(false)).toEqual(Object.keys(ERRORS_THAT_WE_MISS).sort());
  });
});
