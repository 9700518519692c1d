import { shortCanonical } from '../../ui/format-text';

// The API gives reasons as sentences. One that does not match is shown as it came.
const MOVE =
  /^(The approval of [^"]+? no longer counts): (\S+), in (\S+?)(?: \((\S+)\))?, meant (\S+) and now means (\S+)\.$/;

/** Where only the version has moved, four long urls would hide that. */
export function GateReason({ text }: { text: string }) {
  const [, lead, reference, sourceId = '', source = sourceId, before = '', after = ''] =
    MOVE.exec(text) ?? [];
  if (lead === undefined) return <p className="muted">{text}</p>;
  const [[url, oldVersion], [newUrl, newVersion]] = [before.split('|'), after.split('|')];
  const isSameUrl = url === newUrl && oldVersion !== undefined && newVersion !== undefined;
  return (
    <p className="muted" title={text}>
      {lead}: <code>{reference}</code>, in {shortCanonical(source)}, meant{' '}
      <strong>{isSameUrl ? oldVersion : before}</strong> and now means{' '}
      <strong>{isSameUrl ? newVersion : after}</strong>.
    </p>
  );
}
