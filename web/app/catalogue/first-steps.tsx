import { Link } from 'react-router';
import { useViewer } from '../shell/viewer';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { Empty, SignInLink } from '../ui/loading-states';

/** What the catalogue says when the viewer can see nothing at all. */
export function FirstSteps() {
  const { may, user } = useViewer();
  if (user === null)
    return (
      <Empty title="There are no artifacts to show yet">
        <SignInLink /> to see any drafts, or as an author to add the first artifact.
      </Empty>
    );
  if (!may('edit'))
    return (
      <Empty title="There are no artifacts to show yet">
        An author can write one under New, import files, or send a guide with{' '}
        <code>canonry push</code>. An admin can give you that role.
      </Empty>
    );
  return (
    <>
      <p>This repository is empty. There are three ways to begin.</p>
      <div className="first-steps">
        <Card title="Write something new">
          <p>Fill in a short form for a Library, a Measure, a value set or another kind.</p>
          <Link className="button primary" to="/new">
            New artifact
          </Link>
        </Card>
        <Card title="Import what you have">
          <p>Drop in FHIR resources, CQL files, a folder or a package.</p>
          <Link className="button" to="/import">
            Import files or a package
          </Link>
        </Card>
        <Card title="Push a guide">
          <p>
            Send a guide's folder for review as one change set. Set <code>CANONRY_TOKEN</code> to
            your token first.
          </p>
          <Copyable
            label="In the guide's folder"
            text={`canonry push . --server ${location.origin}`}
          />
        </Card>
      </div>
    </>
  );
}
