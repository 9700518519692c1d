import { useViewer } from '../shell/viewer';

/** The viewer's own teams are set off from the others. */
export function TeamBadges({ teams }: { teams: readonly string[] }) {
  const own = useViewer().teams;
  return teams.map((team) => (
    <span key={team} className={own.includes(team) ? 'badge name own' : 'badge name'}>
      {own.includes(team) ? 'Your team' : 'Team'}: {team}
    </span>
  ));
}

export const teamsOf = ({ team }: { team: string | null }): string[] =>
  team === null ? [] : [team];
