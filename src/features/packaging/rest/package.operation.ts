import { Injectable } from '@nestjs/common';
import type { FhirRequest, FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import {
  pinnedTarget,
  PINNING_PARAMETERS,
  pinningIn,
} from '../../../api/rest/operations/pinning.js';
import { answerParameter } from '../../../api/rest/operations/standard-answer.js';
import { acceptedTypes } from '../../../api/rest/representation.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { BadParameter } from '../../../fhir/errors.js';
import { ARCHIVE_MEDIA_TYPE, isArchiveType } from '../../../fhir/files/file-kinds.js';
import { quoted } from '../../../fhir/finding.js';
import { RawJson } from '../../../fhir/json.js';
import { CAPABILITIES, type TargetEnvironment } from '../export/capabilities.js';
import { BUNDLE_TYPES } from '../export/package-bundle.js';
import { Packager } from '../export/packager.js';

function wantsArchive({ query, headers }: FhirRequest): boolean {
  // In a query, an unescaped "+" reads as a space.
  const format = query.get('_format')?.replace(' ', '+');
  if (format !== undefined) return format === 'tgz' || isArchiveType(format);
  return isArchiveType(acceptedTypes(headers.accept ?? '')[0] ?? '');
}

const PACKAGE = declareOperation({
  name: 'package',
  description: `Gives an artifact and all that it needs: as a Bundle, or as a FHIR package on Accept: ${ARCHIVE_MEDIA_TYPE}.`,
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {
    include: {
      type: 'code',
      list: true,
      documentation:
        "Only this resource type, or this of CRMI's categories. tests also brings test cases.",
    },
    exclude: { type: 'code', list: true, documentation: 'Not this resource type or category.' },
    includeUri: {
      type: 'uri',
      list: true,
      documentation: 'Only this artifact, beside those of include.',
    },
    excludeUri: { type: 'uri', list: true, documentation: 'Not this artifact.' },
    packageOnly: { type: 'boolean', documentation: "Only what belongs to the root's own guide." },
    offset: { type: 'integer', documentation: 'How many resources to skip.' },
    count: {
      type: 'integer',
      documentation: 'How many resources to give. 0 asks for their number.',
    },
    errorBehavior: {
      type: 'code',
      choices: ['loose', 'strict'],
      documentation: 'Whether a missing dependency is listed (the default) or refuses the request.',
    },
    bundleType: {
      type: 'code',
      choices: BUNDLE_TYPES,
      documentation: 'By default a transaction, or a collection for a page.',
    },
    capability: {
      type: 'string',
      list: true,
      choices: CAPABILITIES,
      documentation:
        'What to include: CQL and rules, ELM and expansions, or narratives. By default, what is stored.',
    },
    terminologyCapabilities: {
      type: 'Resource',
      documentation: 'What the target can expand itself. Any other value set is expanded for it.',
    },
    reviewers: {
      type: 'boolean',
      documentation:
        'The signatures in a FHIR package also name who approved. It takes the right to read reviews.',
    },
    answer: answerParameter('an outcome manifest comes first, and holds the findings.'),
    ...PINNING_PARAMETERS,
  },
  returns: 'Bundle',
});

function environmentIn({ input }: CallTo<typeof PACKAGE>): TargetEnvironment | undefined {
  const { capability: capabilities, terminologyCapabilities: terminology } = input;
  if (terminology && terminology.resourceType !== 'TerminologyCapabilities')
    throw new BadParameter(
      `terminologyCapabilities takes a TerminologyCapabilities, not a ${quoted(terminology.resourceType)}.`,
    );
  return terminology || capabilities.length > 0 ? { capabilities, terminology } : undefined;
}

@Injectable()
export class PackageOperation {
  constructor(
    private readonly packager: Packager,
    private readonly manifests: Manifests,
  ) {}

  @FhirOperation(PACKAGE)
  async run(call: CallTo<typeof PACKAGE>): Promise<FhirResponse> {
    const { include, exclude, includeUri, excludeUri, packageOnly, offset, count, errorBehavior } =
      call.input;
    const pinning = pinningIn(call.input);
    const root = await pinnedTarget(call, pinning, this.manifests);
    const selection = { include, exclude, includeUri, excludeUri, packageOnly };
    const request = {
      ...pinning,
      ...selection,
      offset,
      count,
      strict: errorBehavior === 'strict',
      environment: environmentIn(call),
      bundleType: call.input.bundleType,
      reviewers: call.input.reviewers,
      withManifest: call.input.answer === 'standard',
    };
    if (!wantsArchive(call))
      return {
        body: new RawJson(await this.packager.bundle(call.caller, root, request, call.base)),
      };
    return {
      content: {
        contentType: ARCHIVE_MEDIA_TYPE,
        bytes: await this.packager.archive(call.caller, root, request),
      },
      headers: { 'content-disposition': `attachment; filename="${root.type}-${root.id}.tgz"` },
    };
  }
}
