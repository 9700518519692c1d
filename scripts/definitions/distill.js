// HL7's packages are hundreds of megabytes. The server loads only what is distilled from them here.
// This folder imports nothing from src or dist: the sources read what it writes, never the reverse.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { distillApiDefinitions } from './api-definitions.js';
import { distillCql } from './cql.js';
import { distillOutsideSystems } from './outside-systems.js';
import { CORE_PACKAGES, resourcesOf } from './packages.js';
import { distillSearchParameters } from './search-parameters.js';
import { distillStructures } from './structures.js';
import { TerminologyPack } from './terminology.js';
import { validationDistiller } from './validation.js';

export function distillDefinitions(outputFolder) {
  distillCql(join(outputFolder, 'cql'));
  const registered = resourcesOf('hl7.terminology.r5', 'NamingSystem');
  const terminologyPack = new TerminologyPack();
  const distillValidation = validationDistiller(terminologyPack);
  for (const [fhir, packageName] of Object.entries(CORE_PACKAGES)) {
    mkdirSync(join(outputFolder, fhir), { recursive: true });
    const write = (name, data) =>
      writeFileSync(join(outputFolder, fhir, `${name}.json`), JSON.stringify(data));

    const structureDefinitions = resourcesOf(packageName, 'StructureDefinition');
    const structures = distillStructures(structureDefinitions);
    write('structures', structures);
    write('outside-systems', distillOutsideSystems(registered));
    const valueSets = resourcesOf(packageName, 'ValueSet');
    const searchParameters = resourcesOf(packageName, 'SearchParameter');
    write(
      'search-parameters',
      distillSearchParameters({ searchParameters, structureDefinitions, valueSets, structures }),
    );
    const operationDefinitions = resourcesOf(packageName, 'OperationDefinition');
    write('api-definitions', distillApiDefinitions({ searchParameters, operationDefinitions }));
    distillValidation(fhir, structureDefinitions, write);
  }
  writeFileSync(join(outputFolder, 'terminology.pack'), terminologyPack.bytes);
}
