import {
  asObject,
  asString,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { BoundLink } from '../../elements/bindings';
import { ElementTree, Values } from '../../elements/element-tree';
import { TypeDefinitions } from '../../elements/type-definitions';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { assertionSentence } from './sentences/assertion-sentence';
import { lifetimeOf, variableSentence } from './sentences/input-sentences';
import { operationSentence } from './sentences/operation-sentence';
import type { Phrase } from './sentences/phrase';
import './script.css';

const Sentence = ({ of }: { of: Phrase }) => (
  <p className="sentence">
    {of.map((part, index) => {
      if (typeof part === 'string') return part;
      if ('literal' in part) return <code key={index}>{part.literal || '(empty)'}</code>;
      return <BoundLink key={index} to={part.canonical} />;
    })}
  </p>
);

/** The author's own words for a step or a variable. */
function Remark({ of: { label, description } }: { of: JsonObject }) {
  const text = [label, description].flatMap((it) => asString(it) ?? []).join(': ');
  return text && <small className="block">{text}</small>;
}

/** Other test engines keep their rules in extensions. */
const Extensions = ({ of: { extension, modifierExtension } }: { of: JsonObject }) => (
  <ElementTree of={{ extension, modifierExtension }} type={undefined} />
);

function Steps({ script, actions }: { script: JsonObject; actions: Json | undefined }) {
  const steps = objectsIn(actions).flatMap(({ operation, assert }) => [
    ...objectsIn(operation).map((step) => ({
      step,
      kind: 'request',
      phrase: operationSentence(step),
    })),
    ...objectsIn(assert).map((step) => ({
      step,
      kind: 'check',
      phrase: assertionSentence(step, script),
    })),
  ]);
  const { shown, more } = useShowAll(steps, 40);
  if (steps.length === 0) return <p className="card-body muted">It has no steps.</p>;
  return (
    <>
      <ol className="script-steps">
        {shown.map(({ step, kind, phrase }, index) => (
          <li key={index} className={kind === 'check' ? 'assertion' : 'operation'}>
            <Sentence of={phrase} />
            <Remark of={step} />
            <Extensions of={step} />
          </li>
        ))}
      </ol>
      {more}
    </>
  );
}

const Fixtures = ({ fixtures }: { fixtures: JsonObject[] }) => (
  <Card title="Fixtures" flush>
    <ul className="rows notes">
      {fixtures.map((fixture, index) => (
        <li key={index} className="stack tight">
          <Sentence of={[{ literal: asString(fixture.id) ?? '' }, ` ${lifetimeOf(fixture)}`]} />
          {fixture.resource && (
            <Values label="Resource" values={[{ value: fixture.resource, type: 'Reference' }]} />
          )}
        </li>
      ))}
    </ul>
  </Card>
);

const Variables = ({ variables }: { variables: JsonObject[] }) => (
  <Card title="Variables" flush>
    <ul className="rows notes">
      {variables.map((variable, index) => (
        <li key={index}>
          <Sentence of={variableSentence(variable)} />
          <Remark of={variable} />
        </li>
      ))}
    </ul>
  </Card>
);

function Tests({ script }: { script: JsonObject }) {
  const tests = objectsIn(script.test);
  const { shown, more } = useShowAll(tests, 20);
  return (
    <Card title={counted(tests.length, 'test')} flush>
      {shown.map((test, index) => (
        <div key={index} className="script-test">
          <h3 className="band">
            {asString(test.name ?? test.id) ?? `Test ${index + 1}`}
            <small className="block">{asString(test.description)}</small>
          </h3>
          <Steps script={script} actions={test.action} />
        </div>
      ))}
      {more}
    </Card>
  );
}

export default function ScriptPanel({ artifact, resource }: PanelProps) {
  const [fixtures, variables] = [objectsIn(resource.fixture), objectsIn(resource.variable)];
  const stage = (title: string, part: Json | undefined) =>
    part !== undefined && (
      <Card title={title} flush>
        <Steps script={resource} actions={asObject(part)?.action} />
      </Card>
    );
  return (
    <TypeDefinitions of={artifact}>
      {fixtures.length > 0 && <Fixtures fixtures={fixtures} />}
      {variables.length > 0 && <Variables variables={variables} />}
      {stage('Setup', resource.setup)}
      <Tests script={resource} />
      {stage('Teardown', resource.teardown)}
    </TypeDefinitions>
  );
}
