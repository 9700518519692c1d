import type { ReviewRecord } from '../../../signatures/disclosure.js';
import type { ReleaseStatement } from '../../../signatures/statement.js';
import { PACKAGE_JSON, statedIdOf } from '../../archive/package-json.js';
import { PACKAGE_SIGNATURE } from '../../archive/signature-files.js';
import { exportProblems, rootAmong } from './export-check.js';
import { guideProblems, heldAgainstOthers } from './guide-check.js';
import { checkResources, signaturesAt, trusted, type TrustedRelease } from './own-signature.js';
import type { PackageContents } from './package-contents.js';
import { nameOf, problem, type Problem } from './problems.js';
import type { TrustedKeys } from './trusted-keys.js';

export interface VerifiedRelease extends Pick<
  ReleaseStatement,
  'digest' | 'lockDigest' | 'time' | 'tests' | 'approvalCount' | 'flaggedCount' | 'waiverCount'
> {
  artifact: string;
  keyId: string;
  retiredAt: string | null;
  /** Null unless the package was exported with its reviewers. */
  review: ReviewRecord | null;
}

export interface Verification {
  verified: boolean;
  /** `NAME@VERSION`, as its manifest says. */
  package: string;
  resources: number;
  /** Those that have a good signature of their own, the root first. */
  releases: VerifiedRelease[];
  problems: Problem[];
  /** What a guide's closure has in other packages, which were not at hand. */
  unchecked: string[];
}

function releaseOf({ statement, keyId, record }: TrustedRelease): VerifiedRelease {
  const { digest, lockDigest, time, tests, approvalCount, flaggedCount, waiverCount, retired } =
    statement;
  return {
    ...{ artifact: nameOf(statement), digest, lockDigest, time, keyId },
    ...{
      retiredAt: retired?.time ?? null,
      tests,
      approvalCount,
      flaggedCount,
      waiverCount,
      review: record ?? null,
    },
  };
}

/** `others` are packages, by name, that may hold what a guide depends on. */
export async function verifyPackage(
  contents: PackageContents,
  keys: TrustedKeys,
  others: ReadonlyMap<string, PackageContents> = new Map(),
): Promise<Verification> {
  const resources = await checkResources(contents, keys);
  const texts = signaturesAt(PACKAGE_SIGNATURE, contents);
  const whole =
    texts.length === 0
      ? undefined
      : await trusted(texts.join(), keys, PACKAGE_SIGNATURE, { path: PACKAGE_SIGNATURE });

  let [problems, unchecked] = [[] as Problem[], [] as string[]];
  if (whole === undefined) problems = exportProblems(contents, resources);
  else if (!('statement' in whole))
    problems = [whole, ...resources.flatMap(({ fault }) => fault ?? [])];
  else if (whole.statement.kind === 'release')
    problems = [
      problem(
        'moved',
        { path: PACKAGE_SIGNATURE },
        `It is the signature of ${nameOf(whole.statement)}.`,
      ),
    ];
  else {
    const elsewhere = heldAgainstOthers(whole.statement, others);
    problems = [...guideProblems(whole.statement, contents, resources), ...elsewhere.problems];
    unchecked = elsewhere.unchecked.map(nameOf);
  }

  const manifest = contents.get(PACKAGE_JSON)?.json ?? {};
  const rootFirst = new Set([rootAmong(resources, manifest) ?? [], resources].flat());
  return {
    verified: problems.length === 0,
    package: statedIdOf(manifest),
    resources: resources.length,
    releases: [...rootFirst].flatMap(({ signature, fault }) =>
      signature && !fault ? releaseOf(signature) : [],
    ),
    problems,
    unchecked,
  };
}
