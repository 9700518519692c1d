import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { dateTimeIn } from '../../../api/rest/operations/period.js';
import { parts } from '../../../api/shapes/parameters-resource.js';
import type { ParameterSpec } from '../../../api/shapes/parameters.js';
import { capitalized } from '../../../fhir/definitions.js';
import type { JsonObject } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { expansionOf } from '../expansion.js';
import { ManifestRules } from './manifest-rules.js';
import {
  SHARED_PARAMETERS,
  TerminologyRequests,
  VALUE_SET_PARAMETERS,
} from './terminology-requests.js';

const flag = (documentation: string) => ({ type: 'boolean', documentation }) as const;

const EXPAND = declareOperation({
  name: 'expand',
  description: "Lists the codes of a value set, from what is stored and HL7's own terminology.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['ValueSet'],
  parameters: {
    ...VALUE_SET_PARAMETERS,
    version: VALUE_SET_PARAMETERS.valueSetVersion,
    contextDirection: {
      type: 'code',
      choices: ['incoming', 'outgoing'],
      documentation: "With context. For incoming, the element's current binding goes first.",
    },
    includeDraft: flag('True takes the newest draft of a bare url, and false only a release.'),
    filter: {
      type: 'string',
      documentation: 'Words that must all be in the code, or in one display or designation.',
    },
    offset: { type: 'integer', documentation: 'How many codes to pass over.' },
    count: { type: 'integer', documentation: 'How many codes to list. 0 gives only the total.' },
    activeOnly: flag('Leaves out inactive codes.'),
    includeDesignations: flag("Lists each code's designations."),
    designation: {
      type: 'string',
      list: true,
      documentation: 'Lists the designations with this language or use, given as SYSTEM|CODE.',
    },
    property: { type: 'string', list: true, documentation: 'A property to list, or * for all.' },
    includeDefinition: flag('Keeps the compose and all other elements of the value set.'),
    excludeNested: flag('The list is flat either way.'),
    excludeNotForUI: flag('Leaves out abstract codes.'),
    excludePostCoordinated: flag('Leaves out the expressions of SNOMED CT that it lists.'),
    'exclude-system': {
      type: 'canonical',
      list: true,
      documentation: 'A code system to leave out, as URL or URL|VERSION.',
    },
    ...SHARED_PARAMETERS,
  },
  body: 'valueSet',
  returns: 'ValueSet',
});

const NOT_ECHOED = new Set(['url', 'version', 'valueSetVersion', 'uuid']);

/** An expansion says which parameters shaped it. */
function echoOf(input: Record<string, unknown>): JsonObject[] {
  return Object.entries<ParameterSpec>(EXPAND.parameters).flatMap(([name, { type }]) => {
    if (type === 'Resource' || NOT_ECHOED.has(name)) return [];
    const values = [input[name]].flat() as (string | number | boolean | undefined)[];
    return parts(name, type === 'canonical' ? 'Uri' : capitalized(type), ...values);
  });
}

@Injectable()
export class ExpandOperation {
  constructor(
    private readonly requests: TerminologyRequests,
    private readonly rules: ManifestRules,
    private readonly settings: Settings,
  ) {}

  @FhirOperation(EXPAND)
  async run(asked: CallTo<typeof EXPAND>): Promise<FhirResponse> {
    const call = await this.rules.applied(EXPAND, asked);
    const input = { ...call.input, date: dateTimeIn('date', call.input.date, call.fhir) };
    const { held, subject, languages } = await this.requests.open(call, {
      type: 'ValueSet',
      url: input.url,
      versions: [input.valueSetVersion, input.version],
      sent: input.valueSet,
      context: input.context,
      direction: input.contextDirection,
      includeDraft: input.includeDraft,
    });
    const body = await expansionOf(subject, held, {
      ...input,
      languages,
      designations: input.designation,
      properties: input.property,
      excludedSystems: input['exclude-system'],
      limit: this.settings.maxExpansionCodes,
      echoed: echoOf(input),
    });
    return { body };
  }
}
