import { Link } from 'react-router';
import { addressOf, pageOf } from '../../api/artifact';
import { graphql, request } from '../../api/graphql';
import { useServerQuery } from '../../api/queries';
import { Loaded } from '../../ui/loading-states';
import { THREAD, type Thread } from '../review-query';
import { Changes } from './changes';
import { loadComparison } from './comparison';
import type { Member } from './member';

const THREADS = graphql(
  `
    query MemberThreads($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        comments {
          ...ThreadFields
        }
      }
    }
  `,
  [THREAD],
);

async function loadMember(member: Member) {
  const [comparison, found] = await Promise.all([
    loadComparison(member),
    member.artifact && request(THREADS, addressOf(member.artifact)),
  ]);
  return { member, comparison, threads: found?.artifact?.comments ?? [] };
}

interface Props {
  member: Member;
  hasCaseChanges: boolean;
  /** Whether the page shows a thread elsewhere. */
  isInConversation: (thread: Thread) => boolean;
}

/** It loads the very revisions that the page named, so a verdict is on what is shown. */
export function MemberChanges({ member, hasCaseChanges, isInConversation }: Props) {
  const { artifact, before, after, remarks = [] } = member;
  const loaded = useServerQuery(['member', before, after], () => loadMember(member), {
    keepPrevious: true,
  });
  return (
    <>
      {artifact && (
        <p className="member-facts muted">
          <Link to={pageOf(artifact)}>
            {[artifact.url ?? member.reference, artifact.version].filter(Boolean).join('|')}
          </Link>
          {remarks.map((remark) => ` · ${remark}`)}
        </p>
      )}
      <Loaded from={loaded}>
        {({ threads, ...shown }) => (
          <Changes
            {...shown}
            threads={threads.filter((thread) => !isInConversation(thread))}
            hasCaseChanges={hasCaseChanges}
          />
        )}
      </Loaded>
    </>
  );
}
