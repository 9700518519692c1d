import { Injectable } from '@nestjs/common';
import { givenIn, readInput } from '../../../api/rest/operation-input.js';
import type { Call } from '../../../api/rest/route.js';
import type { ParameterSpecs } from '../../../api/shapes/parameters.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';

/** What a manifest may settle for an expansion, beside versions. */
const RULES = new Set<unknown>([
  'activeOnly',
  'designation',
  'displayLanguage',
  'exclude-system',
  'excludeNested',
  'excludeNotForUI',
  'excludePostCoordinated',
  'includeDefinition',
  'includeDesignations',
  'property',
  'useSupplement',
]);

interface ManifestInput {
  manifest: string | undefined;
  manifestParameters: Resource | undefined;
}

/** Gives a request the defaults that its manifest has for its parameters. */
@Injectable()
export class ManifestRules {
  constructor(private readonly manifests: Manifests) {}

  async applied<Asked extends Call & { input: ManifestInput }>(
    { name, parameters }: { name: string; parameters: ParameterSpecs },
    call: Asked,
  ): Promise<Asked> {
    const { manifest, manifestParameters: sent } = call.input;
    const entries = manifest
      ? await this.manifests.expansionParametersOf(call.caller, call.fhir, manifest)
      : objectsIn(sent?.parameter);
    const isRule = (entry: JsonObject) => RULES.has(entry.name);
    if (!entries.some(isRule)) return call;
    const given = givenIn({ parameter: entries.filter(isRule) }).filter(
      ([key]) => key in parameters,
    );
    const input: Record<string, unknown> = { ...call.input };
    for (const [key, value] of Object.entries(readInput(name, parameters, given)))
      if ([input[key] ?? []].flat().length === 0) input[key] = value;
    input.manifestParameters = sent && { ...sent, parameter: entries.filter((it) => !isRule(it)) };
    return { ...call, input };
  }
}
