// node fqm-run.js GUIDE [--coverage]: prints what fqm-execution makes of each Measure's cases, and
// how long it takes. It has its own process, since it is five times as slow under Jest.
import { Calculator } from 'fqm-execution';
import { fqmInputsOf } from './fqm-inputs.js';
import { measurementsOf } from './fqm-results.js';

const [guide, flag] = process.argv.slice(2);
const withCoverage = flag === '--coverage';

// cql-exec-fhir logs each element that it looks for in the wrong type of a choice.
console.error = () => undefined;

async function run({ measure, bundle, cases }) {
  const { period } = cases[0].report;
  const began = performance.now();
  // With no `vsAPIKey`, it refuses a Measure that lacks a value set, and calls nobody.
  const { results, coverageHTML } = await Calculator.calculate(
    bundle,
    cases.map((it) => it.bundle),
    {
      measurementPeriodStart: period.start,
      measurementPeriodEnd: period.end,
      calculateClauseCoverage: withCoverage,
      // Canonry's test runs make none of these either.
      calculateHTML: false,
      calculateSDEs: false,
      calculateRAVs: false,
    },
  );
  const ms = performance.now() - began;
  if (withCoverage && !coverageHTML) throw new Error('It gave no coverage');
  const resultOf = (id) => results.find(({ patientId }) => patientId === id);
  return {
    ms,
    cases: cases.map(({ name, patientId }) => ({
      name,
      actual: measurementsOf(measure, resultOf(patientId)),
    })),
  };
}

const runs = [];
for (const input of fqmInputsOf(guide)) {
  const outcome = await run(input).catch(({ message }) => ({ error: message }));
  runs.push({ measure: input.measure.name, ...outcome });
}
console.log(JSON.stringify(runs));
