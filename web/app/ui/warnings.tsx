import { Collapsible } from './collapsible';
import { counted, shortCanonical } from './format-text';
import { useShowAll } from './hooks/use-show-all';

// The API gives warnings as sentences. One that does not match is shown as it came.
const STALE_ENTRY =
  /^In (\S+?)(?: \((\S+)\))?: The entry (\S+) is stale, and is taken to mean (\S+), which the CQL binds\./;
/** In a change set, they come as one sentence. */
const STALE_SUMMARY = /^Stale entries in relatedArtifact .*? \((\d+)\): (.*)$/;
// A comment's id helps a program, but a person knows the comment by its text.
const COMMENT_ID = / \([\da-f-]{36}\)(?= of [^"]+ came after the approvals[^"]+$)/;

const StaleHint = () => (
  <p className="muted">
    A list of related artifacts names one url, and the CQL binds another. The CQL decides. On a
    draft Library, <strong>Store ELM</strong> renews the list.
  </p>
);

const titleOfStale = (count: number) => counted(count, 'stale entry', 'stale entries');

function StaleEntries({ entries }: { entries: RegExpExecArray[] }) {
  const { shown, more } = useShowAll(entries, 5);
  return (
    <Collapsible title={titleOfStale(entries.length)}>
      <StaleHint />
      <ul className="remarks" aria-label="Stale entries">
        {shown.map(([text, sourceId = '', source = sourceId, listed, bound]) => (
          <li key={text}>
            <strong className="block" title={source}>
              {shortCanonical(source)}
            </strong>
            <span className="block">
              lists <code>{listed}</code>
            </span>
            <span className="block">
              which means <code>{bound}</code>
            </span>
          </li>
        ))}
      </ul>
      {more}
    </Collapsible>
  );
}

/** Real content has dozens of stale entries, which are folded so that the rest is seen. */
export function Warnings({ warnings }: { warnings: readonly string[] }) {
  const stale = warnings.map((text) => STALE_ENTRY.exec(text)).filter((match) => match !== null);
  const others = warnings.filter((text) => !STALE_ENTRY.test(text) && !STALE_SUMMARY.test(text));
  const [, count, listed] = warnings.map((text) => STALE_SUMMARY.exec(text)).find(Boolean) ?? [];
  const { shown, more } = useShowAll(others, 3);
  if (warnings.length === 0) return null;
  return (
    <div className="warnings">
      {others.length > 0 && (
        <ul className="remarks" aria-label="Warnings">
          {shown.map((text) => (
            <li key={text}>{text.replace(COMMENT_ID, '')}</li>
          ))}
        </ul>
      )}
      {more}
      {stale.length > 0 && <StaleEntries entries={stale} />}
      {listed && (
        <Collapsible title={titleOfStale(Number(count))}>
          <StaleHint />
          <p className="mono">{listed}</p>
        </Collapsible>
      )}
    </div>
  );
}
