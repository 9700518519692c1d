import { useState, type ReactNode } from 'react';

interface Props {
  title: ReactNode;
  className?: string;
  isOpen?: boolean;
  /** For content that is large or slow to load: it is made only once it has been unfolded. */
  isLazy?: boolean;
  children: ReactNode;
}

export function Collapsible({ title, className = 'fold', isOpen, isLazy, children }: Props) {
  const [wasOpened, setOpened] = useState(false);
  return (
    <details
      className={className}
      open={isOpen}
      onToggle={isLazy ? ({ currentTarget }) => currentTarget.open && setOpened(true) : undefined}
    >
      <summary>{title}</summary>
      {(!isLazy || isOpen || wasOpened) && children}
    </details>
  );
}
