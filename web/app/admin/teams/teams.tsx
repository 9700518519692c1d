import { useGraphqlQuery } from '../../api/queries';
import { Card } from '../../ui/card';
import { DescriptionList } from '../../ui/description-list';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Empty, Loaded } from '../../ui/loading-states';
import { DeleteTeamButton, EditTeamButton, NewTeamButton } from './team-buttons';
import { LABELS, TEAMS, type Team } from './team-query';
import './teams.css';

function Names({ names }: { names: string[] }) {
  const { shown, more } = useShowAll(names, 30);
  return (
    <div className="row">
      {shown.map((name) => (
        <span key={name} className="badge name">
          {name}
        </span>
      ))}
      {more}
    </div>
  );
}

const namesOf = (names: string[]) => names.length > 0 && <Names names={names} />;

const prefixesOf = (prefixes: string[]) =>
  prefixes.length > 0 &&
  prefixes.map((prefix) => (
    <p key={prefix}>
      <code>{prefix}</code>
    </p>
  ));

const TeamCard = ({ team }: { team: Team }) => (
  <Card
    title={team.name}
    actions={
      <>
        <EditTeamButton team={team} />
        <DeleteTeamButton team={team} />
      </>
    }
  >
    <DescriptionList
      of={{
        [LABELS.prefixes]: prefixesOf(team.prefixes),
        [LABELS.members]: namesOf(team.members) || 'None by name',
        [LABELS.maintainers]: namesOf(team.maintainers) || 'None, so only admins release',
        [LABELS.groups]: namesOf(team.groups),
        [LABELS.vendorPrefixes]: prefixesOf(team.vendorPrefixes),
        [LABELS.approvals]: String(team.approvals ?? "The server's number"),
      }}
    />
  </Card>
);

export const Teams = () => (
  <>
    <div className="row spread">
      <p className="muted">
        Only a team's members, and admins, can edit, submit or approve under its url prefixes.
      </p>
      <NewTeamButton />
    </div>
    <Loaded from={useGraphqlQuery(TEAMS, {})}>
      {({ teams }) =>
        teams.length === 0 ? (
          <Empty title="No teams yet">Until there is one, any author can edit any draft.</Empty>
        ) : (
          <div className="halves teams">
            {teams.map((team) => (
              <TeamCard key={team.name} team={team} />
            ))}
          </div>
        )
      }
    </Loaded>
  </>
);
