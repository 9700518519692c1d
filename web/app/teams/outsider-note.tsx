import { useViewer } from '../shell/viewer';

const LIST = new Intl.ListFormat('en');

/** Says why someone whose role may edit is not offered that here. */
export function OutsiderNote() {
  const { isOutsider, owners } = useViewer();
  if (!isOutsider) return null;
  const who =
    owners.length === 1
      ? `members of the team ${LIST.format(owners)}`
      : `those who are in each of the teams ${LIST.format(owners)}`;
  return <small>Only {who} can edit, submit or approve this. You can still comment.</small>;
}
