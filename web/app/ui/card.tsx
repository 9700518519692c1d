import type { ReactNode } from 'react';

interface Props {
  title: string;
  actions?: ReactNode;
  /** For a table, a list or code that runs from edge to edge. */
  flush?: boolean;
  children: ReactNode;
}

export const Card = ({ title, actions, flush, children }: Props) => (
  <section className="card">
    <header>
      <h2>{title}</h2>
      {actions && <div className="row">{actions}</div>}
    </header>
    <div className={flush ? undefined : 'card-body stack'}>{children}</div>
  </section>
);
