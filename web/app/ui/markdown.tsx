import ReactMarkdown, { type Components } from 'react-markdown';
import { ExternalLink } from './external-link';

const Heading: Components['h1'] = ({ children }) => (
  <p>
    <strong>{children}</strong>
  </p>
);

const COMPONENTS: Components = {
  a: ExternalLink,
  // An image would tell another host who is reading.
  img: ({ alt }) => <span className="muted">[{alt || 'image'}]</span>,
  // An author's headings are no part of the page's outline.
  h1: Heading,
  h2: Heading,
  h3: Heading,
};

/** HTML inside it is shown as text. */
export const Markdown = ({ text }: { text: string }) => (
  <div className="prose">
    <ReactMarkdown components={COMPONENTS}>{text}</ReactMarkdown>
  </div>
);
