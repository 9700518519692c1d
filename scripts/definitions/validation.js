// Writes the files that src/core/validation reads.
import { distillBaseRules } from './base-rules.js';
import { distillCrmiShareable } from './crmi.js';
import { distillExtensions } from './extensions.js';
import { distillFhirPathModel } from './fhirpath-model.js';
import { distillNarrativeNames } from './narrative-names.js';
import { OWN_VALUE_SETS } from './own-definitions.js';
import { CORE_PACKAGES, resourcesOf } from './packages.js';
import { distillProfiles } from './profiles.js';
import { distillStructures } from './structures.js';
import { distillSystemOids } from './terminology.js';

const EXTENSIONS_PACKAGE = 'hl7.fhir.uv.extensions.r5';
const TERMINOLOGY_PACKAGE = 'hl7.terminology.r5';

const terminologyOf = (packageName) =>
  ['ValueSet', 'CodeSystem'].flatMap((type) => resourcesOf(packageName, type));

/** Reads once what all FHIR releases share, and returns the step to run for each. */
export function validationDistiller(terminologyPack) {
  const extensionPack = resourcesOf(EXTENSIONS_PACKAGE, 'StructureDefinition');
  const packTerminology = terminologyOf(EXTENSIONS_PACKAGE);
  const sharedTerminology = terminologyOf(TERMINOLOGY_PACKAGE);
  const crmiShareable = distillCrmiShareable();
  const narrativeNames = distillNarrativeNames();

  return (fhir, definitions, write) => {
    const structures = distillStructures(definitions);
    const rules = distillBaseRules(fhir, definitions);
    const profiles = distillProfiles(fhir, definitions);
    const extensions = distillExtensions(definitions, extensionPack, structures);
    write('base-rules', rules);
    write('profiles', profiles);
    write('crmi-shareable', crmiShareable);
    write('extensions', extensions);
    write('narrative-names', narrativeNames);
    write('fhirpath-model', distillFhirPathModel(fhir, structures, rules.parents));
    const core = [...terminologyOf(CORE_PACKAGES[fhir]), ...OWN_VALUE_SETS];
    write('system-oids', distillSystemOids([...sharedTerminology, ...core]));
    write('terminology', terminologyPack.indexOf([core, packTerminology, sharedTerminology]));
  };
}
