/** What an admin says of a team. */
export interface TeamSettings {
  /** A url belongs to the team with the longest prefix that matches by whole segments. */
  prefixes: string[];
  /** User names. */
  members: string[];
  /** Members who also release and retire the team's artifacts. */
  maintainers: string[];
  /** Items of the OpenID claim that make a user a member, beside the team's name. */
  groups: string[];
  /** Prefixes under no team, whose vendored artifacts the maintainers may release with a guide. */
  vendorPrefixes: string[];
  /** How many approvals a release needs. Null for the server's number. */
  approvals: number | null;
}

export interface Team extends TeamSettings {
  name: string;
  createdAt: string;
}
