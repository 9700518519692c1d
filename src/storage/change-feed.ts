/** Told the cache keys that are outdated, or `undefined` when any may be. */
export type ChangeListener = (keys: Iterable<string> | undefined) => void;

/** Carries word of committed writes, this instance's and the others', to the caches. */
export class ChangeFeed {
  /** False while another instance could write without this one hearing of it. */
  isLive = true;
  private readonly listeners: ChangeListener[] = [];

  subscribe(listener: ChangeListener): void {
    this.listeners.push(listener);
  }

  publish(keys: Iterable<string> | undefined): void {
    for (const listener of this.listeners) listener(keys);
  }

  setLive(isLive: boolean): void {
    this.isLive = isLive;
    this.publish(undefined);
  }
}
