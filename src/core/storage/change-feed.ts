import { RequestScope } from '../../fhir/work/request-scope.js';

/** Told the cache keys that are outdated, or `undefined` when any may be. */
export type ChangeListener = (keys: Iterable<string> | undefined) => void;

export type Warn = (details: object, message: string) => void;

/** Carries word of committed writes, this instance's and the others', to the caches. */
export class ChangeFeed {
  /** False while another instance could write without this one hearing of it. */
  isLive = true;
  /** False while the database is down. It can be up without the feed being live. */
  isReachable = true;
  /** Ends when the caches of the other instances have heard of all that is committed. */
  reachPeers = (): Promise<void> => Promise.resolve();
  private readonly listeners: ChangeListener[] = [];

  /** `warn` tells the operator why the feed is not live, and when it is again. */
  constructor(readonly warn: Warn = () => undefined) {}

  subscribe(listener: ChangeListener): void {
    this.listeners.push(listener);
  }

  publish(keys: Iterable<string> | undefined): void {
    RequestScope.outside(() => {
      for (const listener of this.listeners) listener(keys);
    });
  }

  setLive(isLive: boolean): void {
    this.isLive = isLive;
    this.publish(undefined);
  }
}
