import { Fragment } from 'react';
import { Link } from 'react-router';
import { asString, type JsonObject } from '../../../src/fhir/json';
import { labelOf } from '../api/artifact';
import { definitionPageOf } from '../code/cql-address';
import { CqlTokens } from '../code/cql-line';
import { tokensByLine } from '../code/cql-tokens';
import { linkedLines } from '../code/linked-lines';
import { BoundLink, useBindings } from './bindings';

function useLinks(expression: JsonObject) {
  const links = useBindings().cqlLinks.get(expression);
  const text = asString(expression.expression) ?? '';
  // It is one name, perhaps after that of a Library.
  const whole = links?.find(
    ({ start, end }) => end === text.length && /^(\w+\.|"[^"]*"\.)?$/.test(text.slice(0, start)),
  )?.targets[0];
  return { links, whole };
}

function Code({ expression, text }: { expression: JsonObject; text: string }) {
  const { links, whole } = useLinks(expression);
  if (whole) {
    const { library } = whole;
    return (
      <Link
        to={definitionPageOf(library, whole)}
        title={`In ${labelOf(library)} ${library.version ?? ''}`}
      >
        {whole.name}
      </Link>
    );
  }
  if (!links?.length) return <code>{text}</code>;
  return (
    <code>
      {linkedLines(text, links).map((pieces, line) => (
        <Fragment key={line}>
          {line > 0 && '\n'}
          {pieces.map(({ tokens, link }, index) => {
            const [target, other] = link?.targets ?? [];
            const words = <CqlTokens key={index} tokens={tokens} />;
            if (target === undefined || other) return words;
            return (
              <Link key={index} to={definitionPageOf(target.library, target)}>
                {words}
              </Link>
            );
          })}
        </Fragment>
      ))}
    </code>
  );
}

const languageInWords = (language = '') =>
  language.startsWith('text/cql') ? 'CQL' : language === 'text/fhirpath' ? 'FHIRPath' : language;

/** An Expression element: its own description, and its code with links to the CQL that it names. */
export function Expression({ of }: { of: JsonObject }) {
  const [description, text, reference] = [of.description, of.expression, of.reference].map(
    asString,
  );
  return (
    <div className="expression">
      {description && description !== text && <p>{description}</p>}
      <p>
        <span className="language">{languageInWords(asString(of.language)) || 'Expression'}</span>{' '}
        {text === undefined ? asString(of.name) : <Code expression={of} text={text} />}
        {reference && (
          <>
            {' in '}
            <BoundLink to={reference} />
          </>
        )}
      </p>
    </div>
  );
}

/** The start of the definition that an Expression names, for where nobody has described it. */
export function DefinitionExcerpt({ of }: { of: JsonObject }) {
  const { whole } = useLinks(of);
  if (!whole) return null;
  return (
    <pre className="definition-excerpt">
      {tokensByLine(whole.excerpt).map((tokens, index) => (
        <span key={index} className="block">
          <CqlTokens tokens={tokens} />
        </span>
      ))}
    </pre>
  );
}
