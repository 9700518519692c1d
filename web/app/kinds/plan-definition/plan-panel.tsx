import { asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { conceptInWords } from '../../elements/datatype-text';
import { ElementTree } from '../../elements/element-tree';
import { TypeDefinitions } from '../../elements/type-definitions';
import { Card } from '../../ui/card';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Markdown } from '../../ui/markdown';
import { ActionFacts } from './action-facts';
import './plan.css';

const SELECTIONS = new Map([
  ['any', 'choose any'],
  ['all', 'do all'],
  ['all-or-none', 'do all or none'],
  ['exactly-one', 'choose exactly one'],
  ['at-most-one', 'choose at most one'],
  ['one-or-more', 'choose one or more'],
]);
const TOLD =
  'id linkId relatedAction prefix title description textEquivalent trigger condition definition dynamicValue documentation goalId groupingBehavior action';
/** Deeper actions start folded. */
const OPEN_DEPTH = 4;

interface Place {
  plan: JsonObject;
  depth: number;
}

function Action({ action, plan, depth }: Place & { action: JsonObject }) {
  const title = [action.prefix, action.title].flatMap((it) => asString(it) ?? []).join(' ');
  const texts = new Set(
    [action.description, action.textEquivalent].flatMap((it) => asString(it) ?? []),
  );
  texts.delete(asString(action.title) ?? '');
  const inner = objectsIn(action.action);
  const selection = inner.length > 0 && SELECTIONS.get(asString(action.selectionBehavior) ?? '');
  const without = [...TOLD.split(' '), ...(selection ? ['selectionBehavior'] : [])];
  return (
    <li className="stack tight">
      {title && <p className="action-title">{title}</p>}
      {[...texts].map((text) => (
        <Markdown key={text} text={text} />
      ))}
      <ActionFacts action={action} plan={plan} without={without} />
      {inner.length > 0 && (
        <Collapsible
          isLazy
          className="fold inner-actions"
          title={counted(inner.length, 'action') + (selection ? `: ${selection}` : '')}
          isOpen={depth < OPEN_DEPTH}
        >
          <Actions actions={inner} plan={plan} depth={depth + 1} />
        </Collapsible>
      )}
    </li>
  );
}

function Actions({ actions, plan, depth }: Place & { actions: JsonObject[] }) {
  const { shown, more } = useShowAll(actions, 30);
  return (
    <>
      <ol className={depth === 0 ? 'rows actions' : 'actions'}>
        {shown.map((action, index) => (
          <Action key={index} action={action} plan={plan} depth={depth} />
        ))}
      </ol>
      {more}
    </>
  );
}

export default function PlanPanel({ artifact, resource }: PanelProps) {
  const [goals, actions] = [objectsIn(resource.goal), objectsIn(resource.action)];
  return (
    <TypeDefinitions of={artifact}>
      {goals.length > 0 && (
        <Card title="Goals" flush>
          <ul className="rows">
            {goals.map((goal, index) => (
              <li key={index} className="stack tight">
                <p className="action-title">{conceptInWords(goal.description)}</p>
                <ElementTree of={goal} type="PlanDefinition.goal" without={['id', 'description']} />
              </li>
            ))}
          </ul>
        </Card>
      )}
      <Card title="Actions" flush>
        {actions.length > 0 ? (
          <Actions actions={actions} plan={resource} depth={0} />
        ) : (
          <p className="card-body muted">It has no actions.</p>
        )}
      </Card>
    </TypeDefinitions>
  );
}
