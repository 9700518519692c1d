import { asObject, asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { conceptInWords } from '../../elements/datatype-text';
import { ElementTree, Fact, Values } from '../../elements/element-tree';
import { Expression } from '../../elements/expression';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { relationInWords } from './related-actions';

const CONDITIONS = new Map([
  ['start', 'Starts if'],
  ['stop', 'Stops if'],
]);

function Listed({ label, type, values }: { label: string; type: string; values: JsonObject[] }) {
  return (
    values.length > 0 && (
      <Fact label={label}>
        <Values label={label} values={values.map((value) => ({ value, type }))} />
      </Fact>
    )
  );
}

function DynamicValues({ values }: { values: JsonObject[] }) {
  const list = values.map(({ path, expression }, index) => (
    <div key={index} className="dynamic-value">
      <code>{asString(path) ?? 'A value'}</code> to <Expression of={asObject(expression) ?? {}} />
    </div>
  ));
  if (values.length === 0) return null;
  return (
    <Fact label="Sets">
      {values.length > 3 ? (
        <Collapsible isLazy className="branch" title={counted(values.length, 'value')}>
          {list}
        </Collapsible>
      ) : (
        list
      )}
    </Fact>
  );
}

export function ActionFacts({
  action,
  plan,
  without,
}: {
  action: JsonObject;
  plan: JsonObject;
  without: string[];
}) {
  const definition = asString(action.definitionCanonical ?? action.definitionUri);
  const goals = [action.goalId ?? []].flat().map((id) => {
    const goal = objectsIn(plan.goal).find((it) => it.id === id);
    return conceptInWords(goal?.description) || asString(id);
  });
  return (
    <ElementTree of={action} type="PlanDefinition.action" without={without}>
      <Listed label="Trigger" type="TriggerDefinition" values={objectsIn(action.trigger)} />
      {objectsIn(action.condition).map(({ kind, expression }, index) => (
        <Fact key={index} label={CONDITIONS.get(asString(kind) ?? '') ?? 'Applies if'}>
          <Expression of={asObject(expression) ?? {}} />
        </Fact>
      ))}
      {definition && (
        <Fact label="Defined by">
          <Values label="Definition" values={[{ value: definition, type: 'canonical' }]} />
        </Fact>
      )}
      <DynamicValues values={objectsIn(action.dynamicValue)} />
      {objectsIn(action.relatedAction).map((related, index) => (
        <Fact key={index} label="Order">
          {relationInWords(related, plan)}
        </Fact>
      ))}
      {goals.length > 0 && <Fact label="Goal">{goals.join('; ')}</Fact>}
      <Listed label="Sources" type="RelatedArtifact" values={objectsIn(action.documentation)} />
    </ElementTree>
  );
}
