import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { hasStatus } from '../api/http';
import { refetchAll, type QueryState } from '../api/queries';

export const Spinner = ({ label = 'Loading…' }: { label?: string }) => (
  <p className="spinner" role="status">
    {label}
  </p>
);

export const Empty = ({ title, children }: { title: string; children?: ReactNode }) => (
  <div className="empty">
    <p>
      <strong>{title}</strong>
    </p>
    {children && <p>{children}</p>}
  </div>
);

export const ErrorNotice = ({ error }: { error: Error | undefined }) =>
  error && (
    <p className="notice bad" role="alert">
      {error.message}
    </p>
  );

export function SignInLink({ className }: { className?: string }) {
  const { pathname, search } = useLocation();
  const query = pathname === '/sign-in' ? search : `?next=${encodeURIComponent(pathname + search)}`;
  return (
    <Link className={className} to={`/sign-in${query}`}>
      Sign in
    </Link>
  );
}

const Failure = ({ error }: { error: Error }) =>
  hasStatus(error, 401) ? (
    <Empty title="This is for people who are signed in">
      <SignInLink className="button primary" />
    </Empty>
  ) : (
    <div className="notice bad row spread" role="alert">
      <span>{error.message}</span>
      <button onClick={refetchAll}>Try again</button>
    </div>
  );

/** The loading and error states of every view. */
export function Loaded<T>({
  from,
  label,
  pending = <Spinner label={label} />,
  children,
}: {
  from: QueryState<T>;
  label?: string;
  /** Shown while it loads, instead of a spinner. */
  pending?: ReactNode;
  children: (data: T) => ReactNode;
}) {
  const { data, error } = from;
  return (
    <>
      {error && <Failure error={error} />}
      {data === undefined ? !error && pending : children(data)}
    </>
  );
}
