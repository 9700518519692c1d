import type { ConformanceSource } from '../../../../core/validation/definitions/fetched-definitions.js';
import { checkBaseSpec, checkProfiles } from '../../../../core/validation/validate.js';
import { describeFindings, isError, quoted } from '../../../../fhir/finding.js';
import { asString, isResource, objectsIn, type Resource } from '../../../../fhir/json.js';
import { TimeBudget } from '../../../../fhir/sandbox/sandbox.js';
import { profilesById } from '../profiles.js';
import { ActionError, Unsupported, type Outcome } from '../results.js';
import type { RunContext } from '../run-context.js';

export async function assertProfile(
  script: Resource,
  id: string,
  resource: Resource,
  { fhir, profiles, maxExpressionMs }: RunContext,
): Promise<Outcome> {
  const profile = profilesById(script).get(id);
  if (profile === undefined)
    throw new ActionError(`The script has no profile with the id ${quoted(id)}.`);
  const contained = objectsIn(script.contained).filter(isResource);
  const source: ConformanceSource = {
    find: async (type, canonical, from) =>
      contained.find(
        (it) =>
          it.resourceType === type &&
          (it.url === canonical || `#${asString(it.id) ?? ''}` === canonical),
      ) ?? profiles.find(type, canonical, from),
  };
  const ofProfiles = await checkProfiles(resource, {
    fhir,
    profiles: [profile],
    source,
    budget: new TimeBudget(maxExpressionMs),
  });
  const unchecked = ofProfiles.filter(
    (it) => it.rule === 'profile-incomplete' || (it.rule === 'profile-not-found' && isError(it)),
  );
  const errors = [...checkBaseSpec(resource, fhir), ...ofProfiles].filter(
    (it) => isError(it) && !unchecked.includes(it),
  );
  if (errors.length > 0)
    return {
      result: 'fail',
      message: `The ${resource.resourceType} does not conform to ${profile}. ${describeFindings(errors)}`,
    };
  if (unchecked.length > 0) throw new Unsupported(describeFindings(unchecked));
  return { result: 'pass', message: `The ${resource.resourceType} conforms to ${profile}.` };
}
