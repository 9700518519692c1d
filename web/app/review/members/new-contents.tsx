import { Contents, WithResource } from '../../artifact/contents';
import { useArtifact } from '../../artifact/use-artifact';
import { Loaded } from '../../ui/loading-states';
import type { Member } from './member';

/** What is new has no changes to list, so it is shown as on its own page. */
export const NewContents = ({ member: { fhir, type, id } }: { member: Member }) => (
  <Loaded from={useArtifact(fhir, type, id)}>
    {({ artifact }) =>
      artifact && (
        <WithResource artifact={artifact}>
          {(resource) => <Contents artifact={artifact} resource={resource} />}
        </WithResource>
      )
    }
  </Loaded>
);
