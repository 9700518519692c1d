import { useState, type ReactNode } from 'react';

interface Props {
  title: string;
  isOpen?: boolean;
  /** For content that is slow to load: it is made only once it has been unfolded. */
  isLazy?: boolean;
  children: ReactNode;
}

export function Collapsible({ title, isOpen, isLazy, children }: Props) {
  const [wasOpened, setOpened] = useState(false);
  return (
    <details
      className="fold"
      open={isOpen}
      onToggle={isLazy ? ({ currentTarget }) => currentTarget.open && setOpened(true) : undefined}
    >
      <summary>{title}</summary>
      {(!isLazy || wasOpened) && children}
    </details>
  );
}
