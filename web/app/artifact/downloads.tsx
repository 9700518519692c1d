import { restPathOf } from '../api/artifact';
import { download } from '../api/http';
import { useAction } from '../api/use-action';
import { Card } from '../ui/card';
import { ErrorNotice, Spinner } from '../ui/loading-states';
import type { TabProps } from './artifact-query';

export function Downloads({ artifact }: TabProps) {
  const { run, isBusy, error } = useAction();
  const button = (label: string, path: string, type: string, ending: string) => (
    <button
      onClick={() =>
        run(() =>
          download(
            restPathOf(artifact) + path,
            type,
            `${artifact.resourceType}-${artifact.id}${ending}`,
          ),
        )
      }
    >
      {label}
    </button>
  );
  return (
    <Card title="Download">
      <div className="field">
        <small>The resource</small>
        <div className="row">
          {button('JSON', '?_comments=false', 'application/fhir+json', '.json')}
          {button('XML', '?_comments=false', 'application/fhir+xml', '.xml')}
        </div>
      </div>
      <div className="field">
        <small>With all that it depends on</small>
        <div className="row">
          {button('Package (.tgz)', '/$package', 'application/tar+gzip', '.tgz')}
          {button('Bundle', '/$package', 'application/fhir+json', '-bundle.json')}
        </div>
      </div>
      {isBusy && <Spinner label="Preparing the file…" />}
      <ErrorNotice error={error} />
    </Card>
  );
}
