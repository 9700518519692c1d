import type { ReactNode } from 'react';

export const Collapsible = ({
  title,
  isOpen,
  children,
}: {
  title: string;
  isOpen?: boolean;
  children: ReactNode;
}) => (
  <details className="fold" open={isOpen}>
    <summary>{title}</summary>
    {children}
  </details>
);
