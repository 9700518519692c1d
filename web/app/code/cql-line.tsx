import type { Token } from './cql-tokens';

export const CqlLine = ({ tokens }: { tokens: Token[] }) => (
  <code>
    {tokens.map(({ kind, text }, index) =>
      kind === 'plain' ? (
        text
      ) : (
        <span key={index} className={`token-${kind}`}>
          {text}
        </span>
      ),
    )}
  </code>
);
