import { Card } from '../../ui/card';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';

function Urls({ label, urls }: { label: string; urls: string[] }) {
  const { shown, more } = useShowAll(urls, 15);
  return (
    <>
      <ul className="remarks" aria-label={label}>
        {shown.map((url) => (
          <li key={url} className="mono">
            {url}
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

export const CoveredReferences = ({ urls }: { urls: string[] }) =>
  urls.length > 0 && (
    <div className="externals">
      <Collapsible
        title={`${counted(urls.length, 'reference')} to what is kept elsewhere`}
        isOpen={urls.length <= 3}
      >
        <Urls label="Declared externals" urls={urls} />
      </Collapsible>
    </div>
  );

/** `prefixes` are a change set's own. `urls` are covered by those, or by the server's. */
export const ExternalsCard = ({ prefixes, urls }: { prefixes: string[]; urls: string[] }) => (
  <Card title="Externals">
    <p className="muted">
      These are declared to be kept elsewhere. They are not stored here and not checked, and they
      pass the gate.
      {prefixes.length > 0 && ' An approval covers all that starts with one of these:'}
    </p>
    {prefixes.length > 0 && (
      <div className="externals">
        <Urls label="Externals" urls={prefixes} />
      </div>
    )}
    <CoveredReferences urls={urls} />
  </Card>
);
