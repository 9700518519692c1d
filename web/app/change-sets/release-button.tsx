import { useState } from 'react';
import { graphql, request } from '../api/graphql';
import { GatesOfRelease } from '../review/gates/gate-list';
import { counted } from '../ui/format-text';
import { ConfirmButton } from '../ui/forms/confirm-button';
import type { ChangeSet } from './change-set-query';

const RELEASE = graphql(`
  mutation ReleaseChangeSet($id: ID!) {
    releaseChangeSet(id: $id) {
      warnings
    }
  }
`);

interface Props {
  changeSet: ChangeSet;
  onDone: (warnings: string[]) => void;
}

export function ReleaseChangeSetButton({
  changeSet: { id, members, guide, review },
  onDone,
}: Props) {
  const [unmet, setUnmet] = useState<string[]>([]);
  return (
    <ConfirmButton
      label="Release"
      title={`Release change set ${id}?`}
      verb="Release for good"
      isBlocked={unmet.length > 0}
      tone={review.state === 'approved' ? 'primary' : undefined}
      onConfirm={async () => onDone((await request(RELEASE, { id })).releaseChangeSet.warnings)}
    >
      <p>
        This releases {counted(members.length, 'member')} at once
        {guide && ", and publishes the guide's package"}. What is released never changes.
      </p>
      <GatesOfRelease subject={{ changeSetId: id }} onUnmet={setUnmet} />
    </ConfirmButton>
  );
}
