import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { nameOfExtension, textValueOf } from '../../core/binding/graph/extensions.js';
import { definitionsOf } from '../../fhir/definitions.js';
import {
  asObject,
  asString,
  listOrNothing,
  objectsIn,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { withoutGeneratedNarrative } from '../../fhir/same-content.js';
import { ArtifactComparer, KindComparisons, type Difference } from '../comparison/index.js';
import { withoutReleaseRecord } from '../lifecycle/index.js';
import { shownCommentId } from '../review/index.js';

/** What tooling stamps on an artifact, or works out from its logic. */
const MADE_BY_TOOLS =
  /-(effectiveDataRequirements|softwareSystem|logicDefinition|directReferenceCode)$/i;

function withoutToolOutput(resource: Resource): Resource {
  const extensions = objectsIn(resource.extension);
  const isMade = (it: JsonObject) =>
    MADE_BY_TOOLS.test(nameOfExtension(it)) || shownCommentId(it) !== undefined;
  const pointers = extensions
    .filter(isMade)
    .map((it) => asObject(it.valueReference)?.reference ?? textValueOf(it));
  return {
    ...resource,
    extension: listOrNothing(extensions.filter((it) => !isMade(it))),
    contained: listOrNothing(
      objectsIn(resource.contained).filter(
        ({ id }) => !pointers.includes(`#${asString(id) ?? ''}`),
      ),
    ),
  };
}

/** Tells what people write from what a server, a release or a compiler adds. */
@Injectable()
export class WrittenParts {
  constructor(
    private readonly kinds: KindComparisons,
    private readonly bodies: ResourceBodies,
    private readonly comparer: ArtifactComparer,
  ) {}

  of(resource: Resource, fhir: FhirRelease): Resource {
    const { id, meta, ...content } = withoutGeneratedNarrative(resource);
    if (!definitionsOf(fhir).isCanonicalType(resource.resourceType)) return content;
    const profile = asObject(meta)?.profile;
    const written = withoutToolOutput({
      ...withoutReleaseRecord(content),
      meta: profile === undefined ? undefined : { profile },
      status: undefined,
      date: undefined,
    });
    return withoutUndefined(
      this.kinds.of(resource.resourceType)?.writtenPart?.(written) ?? written,
    );
  }

  /** What people changed. With nothing before it, all of it is added. */
  async differenceOf(previous: Revision | undefined, resource: Revision): Promise<Difference> {
    const read = async (revision: Revision) =>
      this.of(await this.bodies.resourceOf(revision), resource.fhir);
    const before = previous ? await read(previous) : { resourceType: resource.type };
    return this.comparer.compareContents(
      previous ?? resource,
      resource,
      before,
      await read(resource),
    );
  }
}
