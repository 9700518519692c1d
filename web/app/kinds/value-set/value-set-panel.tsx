import { useMemo } from 'react';
import { asObject, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { countOf } from '../../codes/code-groups';
import { CodeList } from '../../codes/code-list';
import { timeInWords } from '../../test-cases/timeline/fhir-time';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { ComputedExpansion } from './computed-expansion';
import { RuleText } from './rule-text';
import { expandedCodesOf, isRule, listedCodesOf } from './value-set-codes';

const SOURCES = [
  ['expansion', 'Expansion'],
  ['listed', 'As listed'],
] as const;

function Rules({ compose }: { compose: JsonObject }) {
  const rules = [
    ...objectsIn(compose.include).map((rule) => ({ rule, verb: 'Includes' })),
    ...objectsIn(compose.exclude).map((rule) => ({ rule, verb: 'Excludes' })),
  ];
  const { shown, more } = useShowAll(rules, 12);
  if (!rules.some(({ rule }) => isRule(rule))) return null;
  return (
    <Card title="Rules" flush>
      <ul className="rows notes">
        {shown.map((props, index) => (
          <li key={index}>
            <RuleText {...props} />
          </li>
        ))}
      </ul>
      {more}
    </Card>
  );
}

function expansionNote({ timestamp, total }: JsonObject, count: number): string {
  const made =
    typeof timestamp === 'string' ? `, made on ${timeInWords(timestamp.slice(0, 10))}` : '';
  const isPart = typeof total === 'number' && total > count;
  return `This is the stored expansion${made}.${isPart ? ` It is only a part: the whole has ${counted(total, 'code')}.` : ''}`;
}

export default function ValueSetPanel({ artifact, resource }: PanelProps) {
  const { read, write } = useUrlState();
  const [expanded, listed] = useMemo(
    () => [expandedCodesOf(resource), listedCodesOf(resource)],
    [resource],
  );
  const compose = asObject(resource.compose) ?? {};
  const hasRules = [...objectsIn(compose.include), ...objectsIn(compose.exclude)].some(isRule);
  const isStored = expanded.length > 0;
  // Expanding takes work and may be refused, so it waits to be asked for.
  const usual = isStored ? 'expansion' : 'listed';
  const hasChoice = isStored ? listed.length > 0 : hasRules;
  const source = (hasChoice && SOURCES.find(([it]) => it === read('codes'))?.[0]) || usual;
  const groups = source === 'listed' ? listed : expanded;
  const note =
    source === 'listed'
      ? hasRules && 'These are only the listed ones. The rules above also apply.'
      : expansionNote(asObject(resource.expansion) ?? {}, countOf(expanded));
  const choice = hasChoice && (
    <ToggleGroup
      label="Which codes"
      options={SOURCES}
      value={source}
      onChange={(codes) => write({ codes: codes === usual ? undefined : codes })}
    />
  );
  return (
    <>
      <Rules compose={compose} />
      {source === 'expansion' && !isStored ? (
        <ComputedExpansion artifact={artifact} actions={choice} />
      ) : groups.length > 0 ? (
        <CodeList groups={groups} note={note} actions={choice} />
      ) : (
        <Card title="Codes" actions={choice}>
          <p className="muted">
            {hasRules
              ? 'It lists no codes. Choose Expansion to see those that its rules give.'
              : 'It lists no codes, and no expansion with any is stored.'}
          </p>
        </Card>
      )}
    </>
  );
}
