import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { BadParameter } from '../../../fhir/errors.js';
import { asString, type JsonObject } from '../../../fhir/json.js';
import { agreed } from '../../../versioning/canonical.js';
import { lookUp, subsumptionOf } from '../concepts.js';
import { SHARED_PARAMETERS, TerminologyRequests, type Subject } from './terminology-requests.js';

const ON_A_CODE_SYSTEM = {
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['CodeSystem'],
  returns: 'Parameters',
} as const;

const SYSTEM_PARAMETERS = {
  system: { type: 'uri', documentation: "The url of a stored code system, or of one of HL7's." },
  url: { type: 'uri', documentation: 'Another name for system.' },
  version: { type: 'string', documentation: "The code system's version." },
  ...SHARED_PARAMETERS,
} as const;

const LOOKUP = declareOperation({
  ...ON_A_CODE_SYSTEM,
  name: 'lookup',
  description: "Gives a code's display, definition, designations and properties.",
  parameters: {
    code: { type: 'code', documentation: 'The code.' },
    coding: { type: 'Coding', documentation: 'In place of code, system and version.' },
    property: { type: 'code', list: true, documentation: 'A property to give. All by default.' },
    ...SYSTEM_PARAMETERS,
  },
});

const SUBSUMES = declareOperation({
  ...ON_A_CODE_SYSTEM,
  name: 'subsumes',
  description: 'Says whether one code is a kind of another.',
  parameters: {
    codeA: { type: 'code', documentation: 'The first code.' },
    codeB: { type: 'code', documentation: 'The second code.' },
    codingA: { type: 'Coding', documentation: 'In place of codeA.' },
    codingB: { type: 'Coding', documentation: 'In place of codeB.' },
    ...SYSTEM_PARAMETERS,
  },
});

function codeOf(name: string, code: string | undefined, coding: JsonObject | undefined): string {
  const given = agreed(name, code, asString(coding?.code));
  if (given !== undefined) return given;
  throw new BadParameter(`Give ${name} or ${name.replace('code', 'coding')}.`);
}

const subjectOf = (
  { system, url, version }: Record<'system' | 'url' | 'version', string | undefined>,
  ...codings: (JsonObject | undefined)[]
): Subject => ({
  type: 'CodeSystem',
  url: agreed('system', system, url, ...codings.map((it) => asString(it?.system))),
  versions: [version, ...codings.map((it) => asString(it?.version))],
});

@Injectable()
export class ConceptOperations {
  constructor(private readonly requests: TerminologyRequests) {}

  @FhirOperation(LOOKUP)
  async lookup(call: CallTo<typeof LOOKUP>): Promise<FhirResponse> {
    const { input } = call;
    const code = codeOf('code', input.code, input.coding);
    const { held, subject, languages } = await this.requests.open(
      call,
      subjectOf(input, input.coding),
    );
    const options = { languages, properties: input.property, supplements: held.supplements };
    return { body: lookUp(subject, code, options) };
  }

  @FhirOperation(SUBSUMES)
  async subsumes(call: CallTo<typeof SUBSUMES>): Promise<FhirResponse> {
    const { codeA, codeB, codingA, codingB } = call.input;
    const [a, b] = [codeOf('codeA', codeA, codingA), codeOf('codeB', codeB, codingB)];
    const { subject } = await this.requests.open(call, subjectOf(call.input, codingA, codingB));
    return { body: subsumptionOf(subject, a, b) };
  }
}
