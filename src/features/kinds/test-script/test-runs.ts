import { Injectable } from '@nestjs/common';
import { demand, Forbidden, may, type Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ReferenceLookup } from '../../../core/binding/reference-lookup.js';
import { Database } from '../../../core/storage/database.js';
import { Validator } from '../../../core/validation/validator.js';
import { BadParameter, NotSupported, Refusal } from '../../../fhir/errors.js';
import type { Resource } from '../../../fhir/json.js';
import { stayOnThisThread } from '../../../fhir/work/request-scope.js';
import { Settings } from '../../../settings.js';
import { Payload } from './payload.js';
import { isWithin, parseTarget } from './requests/targets.js';
import type { RunResult } from './results.js';
import { runScript } from './runner.js';
import { testReport } from './test-report.js';

const MAX_RUNS_AT_ONCE = 8;

export interface RunRequest {
  targets: readonly string[];
  variables: ReadonlyMap<string, string>;
  /** A token of the first target's. The caller's own never leaves this server. */
  targetToken?: string | undefined;
}

class TooManyRuns extends Refusal {
  constructor() {
    super('conflict', {
      code: 'throttled',
      message: `${MAX_RUNS_AT_ONCE} scripts are running already. Try again when one has ended.`,
    });
  }
}

/** Runs stored TestScripts from the server, against the addresses that its operator allows. */
@Injectable()
export class TestRuns {
  private readonly allowed: string[];
  private running = 0;

  constructor(
    private readonly bodies: ResourceBodies,
    private readonly lookup: ReferenceLookup,
    private readonly validator: Validator,
    private readonly database: Database,
    private readonly settings: Settings,
  ) {
    this.allowed = settings.testTarget.map(parseTarget);
  }

  /** Empty for a caller who may not run scripts. */
  targetsFor(caller: Caller): readonly string[] {
    return may(caller, 'run-tests') ? this.allowed : [];
  }

  async run(
    caller: Caller,
    stored: StoredResource,
    request: RunRequest,
  ): Promise<RunResult & { report: Resource }> {
    demand(caller, 'run-tests');
    const targets = request.targets.map((target) => this.allowedTarget(target));
    if (targets[0] === undefined) throw new BadParameter('A run needs a target.');
    if (this.database.openTransaction)
      throw new NotSupported(
        'A script cannot run inside a transaction: what it sends cannot be rolled back.',
      );
    // What a script sends must not be sent twice.
    stayOnThisThread();
    const { fhir } = stored;
    const { maxDepth, maxFhirpathMs, maxTestRunMs, maxBodyBytes } = this.settings;
    const script = await this.bodies.resourceOf(stored);
    if (this.running >= MAX_RUNS_AT_ONCE) throw new TooManyRuns();
    this.running++;
    const result = await runScript(script, {
      fhir,
      targets,
      maxDepth,
      allowed: this.allowed,
      credential:
        request.targetToken === undefined
          ? undefined
          : { base: targets[0], token: request.targetToken },
      variables: request.variables,
      fixtureAt: (reference) => this.fixtureAt(caller, stored, reference),
      profiles: this.validator.sourceFor(caller, { source: stored }),
      maxBytes: maxBodyBytes,
      maxExpressionMs: maxFhirpathMs,
      maxRunMs: maxTestRunMs,
    }).finally(() => this.running--);
    return { ...result, report: testReport(script, result, fhir) };
  }

  private allowedTarget(text: string): string {
    const target = parseTarget(text);
    if (isWithin(this.allowed, new URL(target))) return target;
    const allowed =
      this.allowed.length === 0 ? 'it names none' : `it names ${this.allowed.join(', ')}`;
    throw new Forbidden(
      `This server may not reach ${target}. It reaches only what its --test-target setting names, and ${allowed}. "canonry test" runs a script from your own machine.`,
    );
  }

  private async fixtureAt(
    caller: Caller,
    source: StoredResource,
    reference: string,
  ): Promise<Payload | undefined> {
    const found = await this.lookup.find(caller, { source }, reference);
    const options = { fhir: source.fhir, maxDepth: Infinity };
    return found && new Payload(await this.bodies.bytesOf(found), options);
  }
}
