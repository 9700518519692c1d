import type { ReactNode } from 'react';

/** Named values. Those that are empty are left out. */
export const DescriptionList = ({ of }: { of: Record<string, ReactNode> }) => (
  <dl className="description-list">
    {Object.entries(of)
      .filter(([, value]) => Boolean(value))
      .map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
  </dl>
);
