import type { ReactNode } from 'react';

/** A link that an author wrote. Unless it leads to the web or to mail, only its text is shown. */
export const ExternalLink = ({ href = '', children }: { href?: string; children?: ReactNode }) =>
  /^(https?:|mailto:)/i.test(href) ? (
    <a href={href} target="_blank" rel="noreferrer noopener">
      {children}
    </a>
  ) : (
    <span>{children}</span>
  );
