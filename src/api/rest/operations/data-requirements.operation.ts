import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { DataRequirements } from '../../../core/binding/requirements/data-requirements.js';
import { defineOperation } from '../operation.js';
import { pinnedTarget, PINNING_PARAMETERS, pinningIn } from './pinning.js';

export const dataRequirements = defineOperation({
  name: 'data-requirements',
  description:
    'Gives a module-definition Library with the dependencies, parameters and data requirements of an artifact and all that it needs.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: PINNING_PARAMETERS,
  returns: 'Library',
  uses: { requirements: DataRequirements, manifests: Manifests },
  async run(call, { requirements, manifests }) {
    const pinning = pinningIn(call.input);
    return {
      body: await requirements.of(
        call.caller,
        await pinnedTarget(call, pinning, manifests),
        pinning,
      ),
    };
  },
});
