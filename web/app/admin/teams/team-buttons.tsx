import { graphql, request } from '../../api/graphql';
import { ConfirmButton } from '../../ui/forms/confirm-button';
import { Field, type FormValues } from '../../ui/forms/form';
import { inWordsOfForm } from './refusal';
import { settingsIn, TeamFields } from './team-fields';
import type { Team, TeamSettings } from './team-query';

const CREATE = graphql(`
  mutation CreateTeam(
    $name: String!
    $prefixes: [String!]!
    $members: [String!]
    $maintainers: [String!]
    $groups: [String!]
    $vendorPrefixes: [String!]
    $approvals: Int
  ) {
    createTeam(
      name: $name
      prefixes: $prefixes
      members: $members
      maintainers: $maintainers
      groups: $groups
      vendorPrefixes: $vendorPrefixes
      approvals: $approvals
    ) {
      name
    }
  }
`);
const EDIT = graphql(`
  mutation EditTeam(
    $name: String!
    $prefixes: [String!]
    $members: [String!]
    $maintainers: [String!]
    $groups: [String!]
    $vendorPrefixes: [String!]
    $approvals: Int
  ) {
    editTeam(
      name: $name
      prefixes: $prefixes
      members: $members
      maintainers: $maintainers
      groups: $groups
      vendorPrefixes: $vendorPrefixes
      approvals: $approvals
    ) {
      name
    }
  }
`);
const DELETE = graphql(`
  mutation DeleteTeam($name: String!) {
    deleteTeam(name: $name)
  }
`);

/** Sending the rest too would bring back a member whom another admin has removed meanwhile. */
const changedIn = (edited: TeamSettings, before: TeamSettings): Partial<TeamSettings> =>
  Object.fromEntries(
    Object.entries(edited).filter(
      ([name, value]) =>
        JSON.stringify(value) !== JSON.stringify(before[name as keyof TeamSettings]),
    ),
  );

async function save(entry: FormValues, send: (settings: TeamSettings) => Promise<unknown>) {
  const settings = settingsIn(entry);
  try {
    await send(settings);
  } catch (cause) {
    throw new Error(inWordsOfForm((cause as Error).message, settings), { cause });
  }
}

export const NewTeamButton = () => (
  <ConfirmButton
    label="New team"
    title="New team"
    verb="Create the team"
    tone="primary"
    onConfirm={(entry) =>
      save(entry, (settings) => request(CREATE, { name: entry('teamName') ?? '', ...settings }))
    }
  >
    <Field label="Name" hint="It cannot be changed later.">
      <input name="teamName" required autoComplete="off" />
    </Field>
    <TeamFields />
  </ConfirmButton>
);

export const EditTeamButton = ({ team }: { team: Team }) => (
  <ConfirmButton
    label="Edit"
    title={`Edit the team ${team.name}`}
    verb="Save the team"
    onConfirm={(entry) =>
      save(entry, (settings) => request(EDIT, { name: team.name, ...changedIn(settings, team) }))
    }
  >
    <TeamFields team={team} />
  </ConfirmButton>
);

export const DeleteTeamButton = ({ team: { name } }: { team: Team }) => (
  <ConfirmButton
    label="Delete"
    title={`Delete the team ${name}?`}
    verb="Delete the team"
    tone="danger"
    onConfirm={() => request(DELETE, { name })}
  >
    <p>
      Its artifacts stay. Each goes to the team with the next longest prefix. If there is none, any
      author can edit its drafts, and any reviewer can approve them.
    </p>
  </ConfirmButton>
);
