import { checkBaseSpec } from '../dist/src/core/validation/validate.js';
import { CORE_PACKAGES, resourcesOf } from '../scripts/definitions/packages.js';
import { loadMedplumDefinitions, medplumRefuses } from './medplum.js';

const ROUNDS = 3;

const canonryRefuses = (resource) =>
  checkBaseSpec(resource, 'r4').some(({ severity }) => severity === 'error');

function timed(refuses, resources) {
  const began = performance.now();
  const refused = resources.filter((resource) => refuses(resource)).length;
  return { ms: performance.now() - began, refused };
}

const median = (runs) => runs.toSorted((a, b) => a.ms - b.ms)[Math.floor(runs.length / 2)];

export async function validationBench() {
  loadMedplumDefinitions();
  const resources = ['ValueSet', 'CodeSystem'].flatMap((it) => resourcesOf(CORE_PACKAGES.r4, it));

  // The two take turns, so that a busy moment on the machine does not favour either.
  const rounds = Array.from({ length: ROUNDS }, () => ({
    canonry: timed(canonryRefuses, resources),
    medplum: timed(medplumRefuses, resources),
  }));
  const canonry = median(rounds.map((round) => round.canonry));
  const medplum = median(rounds.map((round) => round.medplum));
  const ratio = medplum.ms / canonry.ms;
  const describe = ({ ms, refused }) => `${Math.round(ms)} ms, ${refused} refused`;
  return [
    {
      measure: `Validating R4's ${resources.length} ValueSets and CodeSystems, times as fast as @medplum/core`,
      ratio,
      target: 'at least 1',
      met: ratio >= 1,
      detail: `Canonry ${describe(canonry)}; Medplum ${describe(medplum)}; median of ${ROUNDS} rounds`,
    },
  ];
}
