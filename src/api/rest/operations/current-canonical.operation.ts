import { Injectable } from '@nestjs/common';
import { CanonicalResolver } from '../../../core/artifacts/canonical-resolver.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { parseCanonical } from '../../../versioning/canonical.js';
import { STATUSES } from '../../../versioning/status.js';
import { parameters } from '../../shapes/parameters-resource.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { COMMENTS_PARAMETER, resolved } from './resolve.operation.js';
import { answerParameter } from './standard-answer.js';

const CURRENT_CANONICAL = declareOperation({
  name: 'current-canonical',
  description: "Gives the latest version of a url. It is FHIR's name for resolving a bare url.",
  permission: 'read',
  changesState: false,
  levels: ['system', 'type'],
  parameters: {
    url: { type: 'uri', required: true, documentation: "The artifact's url." },
    status: {
      type: 'code',
      list: true,
      choices: STATUSES,
      documentation: 'Give the newest version that has one of these statuses.',
    },
    answer: answerParameter(
      'the newest of any status, as result in a Parameters, which is empty if there is none.',
    ),
    _comments: COMMENTS_PARAMETER,
  },
  returns: 'Resource',
});

@Injectable()
export class CurrentCanonicalOperation {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly lines: VersionLines,
    private readonly presenter: ResourcePresenter,
  ) {}

  @FhirOperation(CURRENT_CANONICAL)
  async run(call: CallTo<typeof CURRENT_CANONICAL>): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    const { url, status, answer } = input;
    const type = call.type || undefined;
    if (status.length === 0 && answer === undefined)
      return resolved(call, await this.resolver.resolve(caller, fhir, url, type), this.presenter);

    const { url: bare, version } = parseCanonical(url);
    const line = await this.lines.get(fhir, bare);
    const artifact = line
      .candidatesFor(caller, version, type)
      .find(
        (it) => !it.deleted && (status.length === 0 || status.some((one) => one === it.status)),
      );
    const found = artifact && (await resolved(call, { artifact, line }, this.presenter));
    if (answer === 'standard')
      return { body: parameters(found ? [{ name: 'result', resource: found.body }] : []) };
    if (found !== undefined) return found;
    throw new NotFound(`No version of ${quoted(url)} has the status ${status.join(' or ')}.`);
  }
}
