import type { ReactNode } from 'react';

interface Props {
  label: string;
  columns: string[];
  /** For cells that are clear without their heading: on a narrow screen they wrap like words. */
  wraps?: boolean;
  children: ReactNode;
}

/** What is too wide scrolls sideways, by keyboard too. */
export const Table = ({ label, columns, wraps, children }: Props) => (
  <div className="scrolls" role="group" aria-label={label} tabIndex={0}>
    <table className={wraps ? 'wraps' : undefined}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  </div>
);
