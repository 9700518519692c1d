import { useState, type ReactNode } from 'react';

interface Props {
  title: ReactNode;
  startsOpen?: boolean;
  className?: string;
  children: ReactNode;
}

/** Unlike `Collapsible`, it renders nothing until it is opened, so its content can be of any size. */
export function Fold({ title, startsOpen = false, className = 'fold', children }: Props) {
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <details
      className={className}
      open={isOpen}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>{title}</summary>
      {isOpen && children}
    </details>
  );
}
