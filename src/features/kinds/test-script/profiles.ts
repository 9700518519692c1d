import { asObject, asString, type Resource } from '../../../fhir/json.js';

/** The canonicals of a script's profiles. R4 lists References, and R5 canonicals with ids beside them. */
export function profilesById({ profile, _profile }: Resource): Map<string, string> {
  const extras = [_profile].flat();
  const entries = [profile].flat().flatMap((it, index) => {
    const id = asString((asObject(it) ?? asObject(extras[index]))?.id);
    const canonical = asString(asObject(it)?.reference ?? it);
    return id === undefined || canonical === undefined ? [] : [[id, canonical] as const];
  });
  // Of two with one id, the first counts.
  return new Map(entries.reverse());
}
