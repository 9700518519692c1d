const INSTANT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
// A day has no zone. It is read as UTC, so in any other zone it could become the day before.
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });

/** FHIR's dates may stop at the year or the month. Those are shown as written. */
function inLocalWords(at: string): string {
  if (at.length < 10 || Number.isNaN(Date.parse(at))) return at;
  return (at.includes('T') ? INSTANT : DAY).format(new Date(at));
}

export const Time = ({ at }: { at: string }) => (
  <time dateTime={at} title={at}>
    {inLocalWords(at)}
  </time>
);
