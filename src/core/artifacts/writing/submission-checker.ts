import { Injectable } from '@nestjs/common';
import { digestOf } from '../../../fhir/digest.js';
import { InvalidResource } from '../../../fhir/errors.js';
import { isError, type Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { outlineOfJson } from '../../../fhir/other-versions/outline.js';
import { unservedVersionOf } from '../../../fhir/other-versions/unserved-version.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../../fhir/structure-check.js';
import { Settings } from '../../../settings.js';
import type { ArtifactMetadata } from '../stored-resource.js';
import { metadataOf } from './artifact-metadata.js';
import { WriteHooks } from './write-hooks.js';

/** A resource that is ready to be stored. */
export interface Submission {
  fhir: FhirRelease;
  resource: Resource;
  metadata: ArtifactMetadata;
  digest: string;
  findings: Finding[];
}

export function demandValid({ findings }: Submission): void {
  const errors = findings.filter((finding) => isError(finding) && !finding.ofProfile);
  if (errors.length > 0) throw new InvalidResource(errors);
}

/** The first step of every write. It does not need the writer, so it runs before the queue. */
@Injectable()
export class SubmissionChecker {
  constructor(
    private readonly hooks: WriteHooks,
    private readonly settings: Settings,
  ) {}

  /** For what an author writes here: any error refuses it. */
  async strictly(incoming: Resource, fhir: FhirRelease): Promise<Submission> {
    const submission = await this.leniently(incoming, fhir);
    demandValid(submission);
    return submission;
  }

  /** For what others published: it is refused only if it cannot be read as its type. */
  async leniently(incoming: Resource, fhir: FhirRelease): Promise<Submission> {
    let resource = incoming;
    for (const hook of this.hooks.all) resource = (await hook.normalize?.(resource)) ?? resource;

    const structural = checkStructure(resource, fhir);
    const unreadable = structural.filter(isUnreadable);
    if (unreadable.length > 0) {
      const version = unservedVersionOf(outlineOfJson(resource));
      throw new InvalidResource([...new Set([...version, ...unreadable, ...structural])]);
    }

    const submission = await this.unchecked(resource, fhir);
    const checked = [
      ...structural,
      ...this.hooks.all.flatMap((hook) => hook.check?.(resource, fhir) ?? []),
    ];
    const isNews = ({ rule, path }: Finding) =>
      !checked.some((known) => known.rule === rule && known.path === path);
    return { ...submission, findings: [...checked, ...submission.findings.filter(isNews)] };
  }

  /** For what the server made from a stored resource, whose flaws were accepted when it came in. */
  async unchecked(resource: Resource, fhir: FhirRelease): Promise<Submission> {
    const { metadata, findings } = await metadataOf(resource, fhir, this.settings.fhirPathBudget());
    return { fhir, resource, metadata, digest: digestOf(resource), findings };
  }
}
