import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { ArtifactForms, type ArtifactForm, type Form } from '../../core/binding/artifact-forms.js';
import { VersionRules } from '../../core/binding/matching/version-rules.js';
import type { Origin } from '../../core/binding/referrers.js';
import { Validator } from '../../core/validation/validator.js';
import { asObject, type Resource } from '../../fhir/json.js';
import { Settings } from '../../settings.js';
import { expansionOf } from './expansion.js';
import { HeldTerminology } from './held-terminology.js';
import { languagesFor, supplementsNamedBy } from './value-set-settings.js';

/** A value set's `compose` is computable, and its expansion executable. */
@Injectable()
export class ValueSetForms implements ArtifactForm {
  constructor(
    private readonly validator: Validator,
    private readonly settings: Settings,
    forms: ArtifactForms,
  ) {
    forms.register('ValueSet', this);
  }

  has({ compose, expansion }: Resource, form: Form): boolean {
    const { contains, total } = asObject(expansion) ?? {};
    return form === 'computable' ? compose !== undefined : contains !== undefined || total === 0;
  }

  without(valueSet: Resource, form: Form): Resource {
    return { ...valueSet, [form === 'computable' ? 'compose' : 'expansion']: undefined };
  }

  async withExecutable(caller: Caller, origin: Origin, valueSet: Resource): Promise<Resource> {
    const held = new HeldTerminology(origin.source.fhir, this.validator.sourceFor(caller, origin), {
      sent: [],
      pins: origin.scope?.request ?? VersionRules.NONE,
    });
    await held.useSupplements(supplementsNamedBy(valueSet), valueSet);
    const { expansion } = await expansionOf(valueSet, held, {
      languages: languagesFor({ displayLanguage: undefined, header: undefined }, valueSet),
      designations: [],
      properties: [],
      excludedSystems: [],
      limit: this.settings.maxExpansionCodes,
      echoed: [],
    });
    return { ...valueSet, expansion };
  }
}
