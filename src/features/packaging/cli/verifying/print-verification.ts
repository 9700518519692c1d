import { firstOf, oneLine } from '../../../../api/cli/output.js';
import { counted } from '../../../../fhir/finding.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import type { Problem } from './problems.js';
import type { Verification, VerifiedRelease } from './verify-package.js';

const SHOWN_OF_A_KIND = 20;

const lineOf = ({ kind, file, artifact, message }: Problem): string => {
  const subject = file !== null && artifact !== null ? `${file} (${artifact})` : (file ?? artifact);
  return oneLine(`${kind.replace('-', ' ').padEnd(11)}  ${subject ?? ''}: ${message}`);
};

/** A flood of one kind must not hide the others. */
export const problemLines = (problems: readonly Problem[]): string[] =>
  [...groupedBy(problems, ({ kind }) => kind).values()].flatMap((group) =>
    firstOf(group.map(lineOf), SHOWN_OF_A_KIND),
  );

function releaseLines({
  artifact,
  time,
  keyId,
  review,
  tests,
  ...counts
}: VerifiedRelease): string[] {
  const approvers = review?.approvals.map(
    ({ user, byNewToken }) => user + (byNewToken ? ' (flagged)' : ''),
  );
  const outcomes = Object.entries(tests).flatMap(([name, count]) =>
    count > 0 ? `${count} ${name}` : [],
  );
  return [
    artifact,
    `  released   ${time}${review ? ` by ${review.releasedBy}` : ''}`,
    `  approvals  ${approvers?.join(', ') || counts.approvalCount}`,
    ...(counts.flaggedCount > 0
      ? [
          `  flagged    ${counted(counts.flaggedCount, 'approval')} by a token that the releasing admin made during the review`,
        ]
      : []),
    `  waivers    ${review?.waivers.map(({ rule, user }) => `${rule} by ${user}`).join(', ') || counts.waiverCount}`,
    `  tests      ${outcomes.join(', ') || 'none'}`,
    `  key        ${keyId}`,
  ].map((line) => line.replaceAll('\n', ' '));
}

/** What is worth knowing of a package that is as released. */
export const noteLines = ({ package: id, releases, unchecked }: Verification): string[] =>
  [
    ...releases.flatMap(({ artifact, retiredAt }) =>
      retiredAt ? `${artifact} was retired at ${retiredAt}.` : [],
    ),
    ...(unchecked.length > 0
      ? [
          `${id} leaves ${counted(unchecked.length, 'resource')} of its closure to other packages. Those were not checked; "verify-package --with" checks them.`,
        ]
      : []),
  ].map(oneLine);

export function verificationLines(verification: Verification): string[] {
  const { package: id, resources, releases, problems } = verification;
  if (problems.length > 0)
    return [
      ...problemLines(problems),
      oneLine(`${id} does not verify: ${counted(problems.length, 'problem')}.`),
    ];
  return [
    ...releases.slice(0, 1).flatMap(releaseLines),
    ...noteLines(verification).map((note) => `note  ${note}`),
    oneLine(
      `${id} is as released: ${counted(resources, 'resource')}, ${counted(releases.length, 'signature')}.`,
    ),
  ];
}
