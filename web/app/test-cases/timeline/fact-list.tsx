import type { Fact } from './element-text';

export const FactList = ({ facts }: { facts: Fact[] }) =>
  facts.length > 0 && (
    <dl className="facts">
      {facts.map(([label, text], index) => (
        <div key={index}>
          <dt>{label}</dt> <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
