import { CONTENT_RULES } from '../dist/src/core/validation/rules/content-rules.js';
import { checkBaseSpec, checkProfiles } from '../dist/src/core/validation/validate.js';
import { TimeBudget } from '../dist/src/fhir/sandbox/sandbox.js';
import { CORE_PACKAGES, resourcesOf } from '../scripts/definitions/packages.js';
import { loadMedplumDefinitions, medplumRefuses } from './medplum.js';
import { atLeast, interleaved } from './support.js';

const EMPTY_REPOSITORY = { find: async () => undefined };

const hasError = (findings) => findings.some(({ severity }) => severity === 'error');

const failsOnWrite = (resource) => hasError(checkBaseSpec(resource, 'r4'));

async function failsAnyRule(resource) {
  const options = { fhir: 'r4', rules: CONTENT_RULES, source: EMPTY_REPOSITORY };
  const findings = await checkProfiles(resource, { ...options, budget: new TimeBudget(1000) });
  return failsOnWrite(resource) || hasError(findings);
}

export async function validationBench() {
  loadMedplumDefinitions();
  const resources = ['ValueSet', 'CodeSystem'].flatMap((it) => resourcesOf(CORE_PACKAGES.r4, it));
  const failed = new Map();
  const timing = (fails) => async () => {
    const began = performance.now();
    let count = 0;
    for (const resource of resources) if (await fails(resource)) count++;
    failed.set(fails, count);
    return performance.now() - began;
  };
  const checks = [failsOnWrite, failsAnyRule, medplumRefuses];
  const [onWrite, inFull, medplum] = await interleaved(checks.map(timing));

  const detail = (fails, ms) =>
    `Canonry ${Math.round(ms)} ms, ${failed.get(fails)} with errors; Medplum ${Math.round(medplum)} ms, ${failed.get(medplumRefuses)} with errors`;
  const measure = `Validating R4's ${resources.length} ValueSets and CodeSystems, times as fast as @medplum/core`;
  return [
    atLeast(measure, medplum / onWrite, 3, detail(failsOnWrite, onWrite)),
    atLeast(
      'The same with profiles, terminology and all other rules',
      medplum / inFull,
      1,
      detail(failsAnyRule, inFull),
    ),
  ];
}
