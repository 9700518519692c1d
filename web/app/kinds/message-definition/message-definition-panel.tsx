import { asObject, asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { BoundLink } from '../../elements/bindings';
import { datatypeInWords } from '../../elements/datatype-text';
import { Fact, Facts, Values } from '../../elements/element-tree';
import { Card } from '../../ui/card';
import { Markdown } from '../../ui/markdown';
import { categoryInWords, countInWords, responseInWords } from './definition-text';

const RELATED = { base: 'Based on', parent: 'Part of', replaces: 'Replaces', graph: 'Graph' };

function Event({ definition }: { definition: JsonObject }) {
  const coding = asObject(definition.eventCoding);
  const [system, code, uri] = [coding?.system, coding?.code, definition.eventUri].map(asString);
  const category = categoryInWords(asString(definition.category));
  return (
    <Card title="Event">
      <Facts>
        <Fact label="Sent on">
          {uri ? (
            <BoundLink to={uri} />
          ) : (
            <strong>{datatypeInWords('Coding', coding) ?? 'No event is named'}</strong>
          )}
          {system && (
            <small className="block">
              {coding?.display === undefined ? 'A code' : <code>{code}</code>} of{' '}
              <BoundLink to={system} />
            </small>
          )}
        </Fact>
        {category && <Fact label="Category">{category}</Fact>}
        {Object.entries(RELATED).map(([element, label]) => {
          const values = [definition[element] ?? []]
            .flat()
            .map((value) => ({ value, type: 'canonical' }));
          return (
            values.length > 0 && (
              <Fact key={element} label={label}>
                <Values label={label} values={values} />
              </Fact>
            )
          );
        })}
      </Facts>
    </Card>
  );
}

const Focus = ({ focus }: { focus: JsonObject[] }) => (
  <Card title="Focus" flush>
    <ul className="rows notes">
      {focus.map(({ code, profile, min, max }, index) => (
        <li key={index}>
          <strong>{asString(code) ?? 'Any type'}</strong>: {countInWords(min, max)}
          {typeof profile === 'string' && (
            <>
              , with the profile <BoundLink to={profile} />
            </>
          )}
        </li>
      ))}
      {focus.length === 0 && <li className="muted">It does not say what a message is about.</li>}
    </ul>
  </Card>
);

const Responses = ({ definition }: { definition: JsonObject }) => (
  <Card title="Responses" flush>
    <ul className="rows notes">
      <li>{responseInWords(asString(definition.responseRequired))}</li>
      {objectsIn(definition.allowedResponse).map(({ message, situation }, index) => (
        <li key={index}>
          <BoundLink to={asString(message) ?? ''} />
          {typeof situation === 'string' && <Markdown text={situation} />}
        </li>
      ))}
    </ul>
  </Card>
);

export default function MessageDefinitionPanel({ resource }: PanelProps) {
  return (
    <>
      <Event definition={resource} />
      <Focus focus={objectsIn(resource.focus)} />
      <Responses definition={resource} />
    </>
  );
}
