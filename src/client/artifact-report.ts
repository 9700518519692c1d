import type { GateReport, ProblemReport, StepReport } from '../contract/change-sets.js';
import type { ListedMember, StatusReport } from './review.js';

// GraphQL's review of one artifact, in the shape that REST gives a change set's.

const MEMBER = 'canonical type: resourceType id previousRelease { canonical }';
const PROBLEM = 'rule count message waivable flaws { text path testCase artifact { canonical } }';

export const REVIEWED_FIELDS = `${MEMBER} title name warnings changeSet { id } movedChildren { ${MEMBER} }
  review {
    state approvalDigest warnings externals approvals { user at text } children { ${MEMBER} }
    gates { name met message causes { ${PROBLEM} } waived { ${PROBLEM} } }
  }`;

interface Member {
  canonical: string | null;
  type: string;
  id: string;
  previousRelease: object | null;
}

interface Problem extends Omit<ProblemReport, 'places'> {
  flaws: {
    text: string;
    path: string | null;
    testCase: string | null;
    artifact: { canonical: string | null } | null;
  }[];
}

export interface ReviewedArtifact extends Member {
  title: string | null;
  name: string | null;
  /** Of the step that gave this answer, as are `movedChildren`. */
  warnings: string[];
  movedChildren: Member[];
  changeSet: { id: string } | null;
  review: {
    state: string;
    approvalDigest: string | null;
    warnings: string[];
    externals: string[];
    approvals: StepReport[];
    children: Member[];
    gates: (Pick<GateReport, 'name' | 'met' | 'message'> &
      Record<'causes' | 'waived', Problem[]>)[];
  };
}

const memberOf = ({ canonical, type, id, previousRelease }: Member): ListedMember => ({
  canonical: canonical ?? `${type}/${id}`,
  type,
  change: previousRelease ? 'changed' : 'added',
});

const problemOf = ({ flaws, ...problem }: Problem): ProblemReport => ({
  ...problem,
  places: flaws.map(({ text, path, testCase, artifact }) => ({
    message: text,
    member: artifact?.canonical ?? null,
    path,
    testCase: testCase ?? undefined,
    ...{ file: null, line: null, column: null, quote: null },
  })),
});

export function reportOfArtifact(artifact: ReviewedArtifact): StatusReport {
  const { review, changeSet } = artifact;
  return {
    title: artifact.title ?? artifact.name ?? artifact.id,
    state: review.state,
    changeSet: changeSet && Number(changeSet.id),
    members: [artifact, ...review.children, ...artifact.movedChildren].map(memberOf),
    gates: review.gates.map(({ causes, waived, ...gate }) => ({
      ...gate,
      problems: causes.map(problemOf),
      waived: waived.map(problemOf),
    })),
    warnings: [...artifact.warnings, ...review.warnings],
    externals: [],
    externalReferences: review.externals,
    waivers: [],
    approvals: review.approvals,
    approvalDigest: review.approvalDigest,
  };
}
