import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { checkProfiles } from '../../../core/validation/validate.js';
import { merged, Validator } from '../../../core/validation/validator.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted, type Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import type { CheckOptions } from './check-options.js';
import { DefinitionCatalog } from './definition-catalog.js';
import { DefinitionChoice } from './definition-choice.js';
import { checkFocus, focusOf, type ProfileCheck } from './focus-check.js';
import { eventOf, haveSameEvent, Message } from './message.js';
import { danglingReferences } from './reference-check.js';

export interface MessageCheck {
  /** The one that the message was held to, if one was found. */
  definition?: StoredResource | undefined;
  findings: Finding[];
}

function eventFindings(header: Resource, definition: Resource): Finding[] {
  if (eventOf(definition) === undefined || haveSameEvent(header, definition)) return [];
  const message = `The event is ${eventOf(header) ?? 'missing'}, but the definition is of ${eventOf(definition) ?? ''}.`;
  return [
    {
      severity: 'error',
      code: 'value',
      rule: 'message-event',
      path: 'MessageHeader.event',
      message,
    },
  ];
}

/** Checks a message Bundle against FHIR and against its MessageDefinition. */
@Injectable()
export class MessageChecker {
  constructor(
    private readonly catalog: DefinitionCatalog,
    private readonly validator: Validator,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  async check(
    caller: Caller,
    fhir: FhirRelease,
    bundle: Resource,
    given?: StoredResource,
    { outsideReferences = 'error' }: CheckOptions = {},
  ): Promise<MessageCheck> {
    demand(caller, 'read');
    if (bundle.resourceType !== 'Bundle')
      throw new BadParameter(`A message is a Bundle, not a ${quoted(bundle.resourceType)}.`);
    if (outsideReferences !== 'error' && outsideReferences !== 'warning')
      throw new BadParameter(
        `outsideReferences is error or warning, not ${quoted(outsideReferences)}.`,
      );
    const budget = this.settings.fhirPathBudget();
    const message = new Message(bundle);
    const { header } = message;
    const general = [
      ...message.shapeFindings(),
      ...danglingReferences(message, fhir, outsideReferences),
      ...(await this.validator.findingsOf(caller, fhir, bundle, { budget, profilesOnly: true })),
    ];
    if (header === undefined) return { findings: merged(general) };

    const focus = focusOf(message, header, outsideReferences);
    const choice = new DefinitionChoice(this.catalog, caller, fhir, header.resource);
    const stored = (await choice.choose(given && (await this.catalog.listed(given))))?.stored;
    if (stored === undefined)
      return { findings: merged([...choice.findings, ...focus.findings, ...general]) };

    const definition = await this.bodies.resourceOf(stored);
    const options = { fhir, source: this.validator.sourceFor(caller, { source: stored }), budget };
    const checkProfile: ProfileCheck = async (profile, entries) => {
      if (entries)
        return checkProfiles(bundle, {
          ...options,
          entryProfiles: new Map(entries.map(({ index }) => [index, profile])),
        });
      const findings = await checkProfiles(bundle, { ...options, profiles: [profile] });
      // A profile that is not here is no fault of the message.
      return findings.map((it) =>
        it.rule === 'profile-not-found' ? { ...it, severity: 'warning' } : it,
      );
    };
    const findings: Finding[] = [
      {
        severity: 'information',
        code: 'informational',
        rule: 'message-definition',
        message: `Checked against ${describeResource(stored)}.`,
      },
      ...choice.findings,
      ...eventFindings(header.resource, definition),
      ...focus.findings,
      ...(await checkFocus(message, focus, definition, checkProfile)),
    ];
    return { definition: stored, findings: merged([...findings, ...general]) };
  }
}
