import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import type { Pin } from '../../../core/binding/manifests/pins.js';
import { BadParameter } from '../../../fhir/errors.js';
import { asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { agreed, parseCanonical } from '../../../versioning/canonical.js';
import { validateCode } from '../code-validation.js';
import type { AskedCoding } from '../coding-check.js';
import { ManifestRules } from './manifest-rules.js';
import {
  canonicalIn,
  SHARED_PARAMETERS,
  TerminologyRequests,
  VALUE_SET_PARAMETERS,
  type Subject,
} from './terminology-requests.js';

const MAX_CODINGS = 100;

const VALIDATE_CODE = declareOperation({
  name: 'validate-code',
  description: 'Says whether a code is in a value set or a code system, and checks its display.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['ValueSet', 'CodeSystem'],
  parameters: {
    ...VALUE_SET_PARAMETERS,
    version: { type: 'string', documentation: 'With url: the version of what that names.' },
    codeSystem: { type: 'Resource', documentation: 'In place of url: the code system itself.' },
    code: { type: 'code', documentation: 'The code.' },
    system: { type: 'uri', documentation: 'Its code system. Without one, it is inferred.' },
    systemVersion: { type: 'string', documentation: 'The version of that code system.' },
    display: { type: 'string', documentation: 'A display to check.' },
    coding: { type: 'Coding', documentation: 'In place of code, system and display.' },
    codeableConcept: {
      type: 'CodeableConcept',
      documentation: 'In place of those: codings of which one must be valid.',
    },
    abstract: { type: 'boolean', documentation: 'If false, an abstract code is not valid.' },
    activeOnly: { type: 'boolean', documentation: 'If true, an inactive code is not valid.' },
    inferSystem: { type: 'boolean', documentation: 'If false, a code needs its system.' },
    'lenient-display-validation': {
      type: 'boolean',
      documentation: 'Makes a wrong display a warning.',
    },
    'valueset-membership-only': {
      type: 'boolean',
      documentation: 'Checks nothing but whether the value set has the code.',
    },
    ...SHARED_PARAMETERS,
  },
  returns: 'Parameters',
});

type Call = CallTo<typeof VALIDATE_CODE>;

function codingAt(path: string, { system, version, code, display }: JsonObject): AskedCoding[] {
  if (typeof code !== 'string') return [];
  return [
    {
      path,
      code,
      system: asString(system),
      version: asString(version),
      display: asString(display),
    },
  ];
}

function codingsIn({ input, type }: Call): AskedCoding[] {
  const { code, system, systemVersion: version, display, coding, codeableConcept } = input;
  if ([code, coding, codeableConcept].filter((it) => it !== undefined).length !== 1) {
    throw new BadParameter('$validate-code needs exactly one of code, coding and codeableConcept.');
  }
  if (code === undefined && (system ?? version ?? display) !== undefined) {
    throw new BadParameter('system, systemVersion and display go only with code.');
  }
  if (type === 'ValueSet' && code && system === undefined && input.inferSystem === false) {
    throw new BadParameter('The code needs its system.');
  }
  const codings = codeableConcept
    ? objectsIn(codeableConcept.coding).flatMap((it, index) =>
        codingAt(`CodeableConcept.coding[${index}]`, it),
      )
    : codingAt(coding ? 'Coding' : '', coding ?? { code, system, version, display });
  if (coding && codings.length === 0) throw new BadParameter('The coding has no code.');
  if (codings.length <= MAX_CODINGS) return codings;
  throw new BadParameter(`A codeableConcept may have ${MAX_CODINGS} codings at most.`);
}

const optionsIn = ({ input }: Call) => ({
  activeOnly: input.activeOnly,
  allowsAbstract: input.abstract,
  isLenientOnDisplay: input['lenient-display-validation'],
});

@Injectable()
export class ValidateCodeOperation {
  constructor(
    private readonly requests: TerminologyRequests,
    private readonly rules: ManifestRules,
  ) {}

  @FhirOperation(VALIDATE_CODE)
  async run(asked: Call): Promise<FhirResponse> {
    const call = await this.rules.applied(VALIDATE_CODE, asked);
    const isOfValueSet = call.type === 'ValueSet';
    const { codeSystem, valueSet, valueSetVersion, context } = call.input;
    if ((isOfValueSet ? codeSystem : (valueSet ?? valueSetVersion ?? context)) !== undefined) {
      const other = isOfValueSet ? 'codeSystem' : 'valueSet, valueSetVersion or context';
      throw new BadParameter(`On a ${call.type}, $validate-code takes no ${other}.`);
    }
    return { body: await (isOfValueSet ? this.inValueSet(call) : this.inCodeSystem(call)) };
  }

  private async inValueSet(call: Call) {
    const { input } = call;
    const codings = codingsIn(call);
    const { held, subject, languages } = await this.requests.open(call, {
      type: 'ValueSet',
      url: input.url,
      versions: [input.valueSetVersion, input.version],
      sent: input.valueSet,
      context: input.context,
      defaults: codings.flatMap(({ system: url, version }): Pin[] =>
        url && version ? [{ kind: 'default', url, version }] : [],
      ),
    });
    return validateCode({ codings, codeableConcept: input.codeableConcept }, held, {
      ...optionsIn(call),
      valueSet: subject,
      languages,
      isMembershipOnly: input['valueset-membership-only'],
    });
  }

  private async inCodeSystem(call: Call) {
    const { input } = call;
    const written = codingsIn(call);
    const only = input.codeableConcept && written.length > 1 ? undefined : written[0];
    const asked: Subject = {
      type: 'CodeSystem',
      url: input.url ?? only?.system,
      versions: [input.version, only?.version],
      sent: input.codeSystem,
    };
    const { held, subject, languages } = await this.requests.openIfHeld(call, asked);
    const named = subject ?? parseCanonical(canonicalIn(asked));
    const [system, version] = [asString(named.url) ?? '', asString(named.version)];
    if (system === '') throw new BadParameter('The code system needs a url.');
    if (!input.codeableConcept) agreed('system', system, only?.system);
    const codings = written
      .filter((it) => (it.system ?? system) === system)
      .map((it) => ({ ...it, system, version: it.version ?? version }));
    return validateCode({ codings, codeableConcept: input.codeableConcept }, held, {
      ...optionsIn(call),
      codeSystem: subject ?? { url: system },
      languages,
    });
  }
}
