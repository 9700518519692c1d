import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Binder } from './binder.js';
import { scopeOf } from './binding-scope.js';
import type { Dependency, BindingRequest } from './dependency.js';
import { validationEdge, type TargetForm } from './graph/edge.js';
import { readTarget } from './graph/targets.js';
import { questionIn, Referrers, type Origin, type Referrer } from './referrers.js';

/** The referrer's own edges with that target. A code system may be written with the version `*`. */
export const questionsAbout = (referrer: Referrer, target: string): BindingRequest[] =>
  referrer.questions.filter(({ edge }) => [target, `${target}|*`].includes(edge.target));

/** For a reference that the referrer does not hold, such as one in a request. No lock has a say in it. */
export function questionOfRequest(
  referrer: Referrer,
  target: string,
  form: TargetForm,
): BindingRequest {
  const scope = referrer.scope.lock ? scopeOf(referrer.scope.request) : referrer.scope;
  return questionIn({ ...referrer, scope }, { ...validationEdge('', target), form });
}

/** Says what single references in a resource mean. Nothing is fetched. */
@Injectable()
export class ReferenceLookup {
  constructor(
    private readonly referrers: Referrers,
    private readonly binder: Binder,
  ) {}

  async find(caller: Caller, from: Origin, target: string): Promise<StoredResource | undefined> {
    return (await this.findAll(caller, [{ from, target }]))[0];
  }

  /** In the order asked for. Nothing for what is not held, not visible, or contained in another. */
  async findAll(
    caller: Caller,
    asked: readonly { from: Origin; target: string }[],
  ): Promise<(StoredResource | undefined)[]> {
    demand(caller, 'read');
    const origins = [...new Set(asked.map(({ from }) => from))];
    const referrers = await this.referrers.open(caller, origins);
    const questions = asked.map(({ from, target }) => {
      const referrer = referrers[origins.indexOf(from)] as Referrer;
      const own = questionsAbout(referrer, target);
      return (
        own.find(({ edge }) => edge.followed) ??
        own[0] ??
        questionOfRequest(referrer, target, 'reference')
      );
    });
    const isWhole = ({ target, artifact }: Dependency) =>
      !target.startsWith('#') &&
      (readTarget(target).fragment === undefined || artifact?.url?.includes('#'));
    const answers = await this.binder.bind(caller, questions);
    return answers.map((answer) => (isWhole(answer) ? answer.artifact : undefined));
  }
}
