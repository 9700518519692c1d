import type { Token } from './cql-tokens';

export const CqlTokens = ({ tokens }: { tokens: Token[] }) =>
  tokens.map(({ kind, text }, index) =>
    kind === 'plain' ? (
      text
    ) : (
      <span key={index} className={`token-${kind}`}>
        {text}
      </span>
    ),
  );

export const CqlLine = ({ tokens }: { tokens: Token[] }) => (
  <code>
    <CqlTokens tokens={tokens} />
  </code>
);
