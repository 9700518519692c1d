import { useLocation, useNavigate } from 'react-router';
import { AnchorLink } from '../../ui/anchor';
import { BreakableName } from '../../ui/breakable-name';
import { anchorOfMember } from './member';
import type { MemberGroup } from './member-groups';
import type { ViewedMarks } from './use-viewed-marks';

interface Props {
  groups: MemberGroup[];
  viewed: ViewedMarks | undefined;
}

interface Place {
  id: string;
  name: string;
  /** A group has none. */
  type?: string;
  isViewed?: boolean;
}

/** Each member that wants reading, and each group of the others. None if there is only one. */
function placesOf({ groups, viewed }: Props) {
  const places = groups.flatMap<Place>(({ id, title, members, isToBeRead }) =>
    isToBeRead
      ? members.map((member) => ({
          id: anchorOfMember(member),
          name: member.name,
          type: member.type,
          isViewed: viewed?.has(member),
        }))
      : { id, name: `${members.length} ${title}` },
  );
  return places.length > 1 ? places : [];
}

/** Stays in sight beside the changes, on a wide screen. */
export function MemberList(props: Props) {
  const places = placesOf(props);
  if (places.length === 0) return null;
  return (
    <nav className="card member-list" aria-label="Members">
      <header>
        <h2>Members</h2>
      </header>
      <ul>
        {places.map(({ id, name, type, isViewed }) => (
          <li key={id}>
            <AnchorLink id={id} className={type ? undefined : 'muted'}>
              <span>
                <BreakableName name={name} /> <small>{type}</small>
              </span>
              {isViewed && <span className="viewed-tick" role="img" aria-label="Viewed" />}
            </AnchorLink>
          </li>
        ))}
      </ul>
    </nav>
  );
}

/** Takes the list's place on a narrow screen. */
export function MemberMenu(props: Props) {
  const { search } = useLocation();
  const navigate = useNavigate();
  const places = placesOf(props);
  if (places.length === 0) return null;
  return (
    <select
      className="member-menu"
      aria-label="Go to a member"
      value=""
      onChange={({ target }) => void navigate({ search, hash: `#${target.value}` })}
    >
      <option value="">Go to…</option>
      {places.map(({ id, name, type, isViewed }) => (
        <option key={id} value={id}>
          {`${isViewed ? '✓ ' : ''}${name}${type ? ` (${type})` : ''}`}
        </option>
      ))}
    </select>
  );
}
