import { Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Caller } from '../../access/permissions.js';
import type { VersionLine } from '../../artifacts/version-line.js';
import type { Pin, PinKind } from '../manifests/pins.js';

export class VersionCheckFailed extends Refusal {
  constructor(messages: readonly string[]) {
    super(
      'invalid',
      messages.map((message) => ({
        severity: 'error',
        code: 'conflict',
        rule: 'check-version',
        message,
      })),
    );
  }
}

export interface VersionChoice {
  /** What to look for. Nothing means the latest. */
  version: string | undefined;
  /** Why a check refuses the version that is written. */
  violation?: string;
}

/** Layers of pins, of which the first to name a url decides. */
export class VersionRules {
  static readonly NONE = new VersionRules([]);

  private constructor(
    private readonly layers: readonly ReadonlyMap<string, Pin[]>[],
    private readonly isSealed = false,
  ) {}

  /** These rules, with others to fall back on. */
  over(...layers: readonly (readonly Pin[])[]): VersionRules {
    const added = layers.map((pins) => {
      const byUrl = new Map<string, Pin[]>();
      for (const pin of pins) byUrl.set(pin.url, [...(byUrl.get(pin.url) ?? []), pin]);
      return byUrl;
    });
    return added.length === 0 ? this : new VersionRules([...this.layers, ...added], this.isSealed);
  }

  /** The rules below a release that recorded all that it had. */
  sealed(isSealed = true): VersionRules {
    return new VersionRules(this.layers, isSealed);
  }

  /** Whether such a release did without this version. No list can name an unversioned artifact. */
  leavesOut({ url, version }: { url: string | null; version: string }): boolean {
    if (!this.isSealed || url === null || version === '') return false;
    return !this.layers.some((layer) => layer.get(url)?.some((pin) => pin.version === version));
  }

  /** Whether any pin is for the url. */
  names(url: string): boolean {
    return this.layers.some((layer) => layer.has(url));
  }

  /** The version to look for in place of the one that is written, if any. */
  choose(
    caller: Caller,
    url: string,
    written: string | undefined,
    line: VersionLine,
  ): VersionChoice {
    const choice = this.enforce(caller, url, written, line);
    return choice.version === undefined ? { version: this.defaultFor(caller, url, line) } : choice;
  }

  /** As `choose`, by the pins that force or check. */
  enforce(
    caller: Caller,
    url: string,
    written: string | undefined,
    line: VersionLine,
  ): VersionChoice {
    const forced = this.pinned(caller, url, 'force', line);
    if (forced !== undefined) return { version: forced };
    const checked = this.pinned(caller, url, 'check', line);
    if (checked === undefined || written === undefined) return { version: written ?? checked };

    const allows = (range: string, version: string) =>
      range === version || line.matcherFor(range)?.(version) === true;
    if (allows(checked, written)) return { version: written };
    if (allows(written, checked)) return { version: checked };
    const violation = `${url} is asked for in version ${quoted(written)}, but must be ${quoted(checked)}.`;
    return { version: written, violation };
  }

  /** The version that a bare url is given, or that a range is narrowed to. */
  defaultFor(caller: Caller, url: string, line: VersionLine, range?: string): string | undefined {
    return this.pinned(caller, url, 'default', line, range ? line.matcherFor(range) : undefined);
  }

  /**
   * A release lists two versions of a url if one place named an old one while the bare url gave
   * the newest. So the newest is the pin, unless one is not held and the order is unknown. Beside
   * a range, it lists the version that the range gave.
   */
  private pinned(
    caller: Caller,
    url: string,
    kind: PinKind,
    line: VersionLine,
    fits: (version: string) => boolean = () => true,
  ): string | undefined {
    const rankOf = ({ version }: Pin) =>
      line.matcherFor(version) ? -1 : (line.find(caller, version)?.rank ?? Number.MAX_VALUE);
    for (const layer of this.layers) {
      const pins = (layer.get(url) ?? []).filter((pin) => pin.kind === kind && fits(pin.version));
      if (pins.length > 0) return pins.sort((a, b) => rankOf(b) - rankOf(a))[0]?.version;
    }
    return undefined;
  }
}
