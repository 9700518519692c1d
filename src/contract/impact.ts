/** One result of one case that differs. Null also stands for a result that one side does not have. */
export interface ResultChange {
  name: string;
  /** A population or a definition, or `error` if the case is errored on one side. */
  what: string;
  group?: string | undefined;
  stratum?: string | undefined;
  before: unknown;
  after: unknown;
}

/** The cases whose results differ in the same way. */
export interface Effect {
  /** Such as "3 of 58 patients leave the numerator". */
  summary: string;
  /** It is within a stratum. */
  isDetail: boolean;
  changes: ResultChange[];
}

export interface SuiteImpact {
  total: number;
  /** How many cases have any result that differs. */
  changed: number;
  /** The cases that are errored on both sides, so that nothing is known of them. */
  uncompared: string[];
  effects: Effect[];
}

export interface ArtifactImpactReport extends SuiteImpact {
  artifact: string;
  type: string;
  name: string;
  /** The release that it is compared with. Null if there is none. */
  previous: string | null;
  /** It is not released with the change. The impact is what it would see if it took the change. */
  isOutside: boolean;
}

export interface ImpactReport {
  changes: (ResultChange & { artifact: string })[];
  artifacts: ArtifactImpactReport[];
}
