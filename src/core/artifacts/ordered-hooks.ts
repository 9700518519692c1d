import { compareBytes } from '../../versioning/comparisons.js';

/**
 * Hooks run stage by stage, so that what a feature reads of the core is there before it runs.
 * Within a stage they run by the names of their classes, and must not rely on one another.
 */
const STAGES = ['core', 'feature', 'kind'] as const;
export type HookStage = (typeof STAGES)[number];

/** Hooks in an order that does not depend on the order in which Nest makes their providers. */
export class OrderedHooks<Hook extends object> {
  readonly all: Hook[] = [];
  private readonly ranks = new Map<Hook, string>();

  register(hook: Hook, stage: HookStage): void {
    this.ranks.set(hook, `${STAGES.indexOf(stage)} ${hook.constructor.name}`);
    this.all.push(hook);
    this.all.sort((a, b) => compareBytes(this.ranks.get(a) ?? '', this.ranks.get(b) ?? ''));
  }
}
