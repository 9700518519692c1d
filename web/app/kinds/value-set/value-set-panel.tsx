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

export default function ValueSetPanel({ resource }: PanelProps) {
  const { read, write } = useUrlState();
  const [expanded, listed] = useMemo(
    () => [expandedCodesOf(resource), listedCodesOf(resource)],
    [resource],
  );
  const compose = asObject(resource.compose) ?? {};
  const hasRules = [...objectsIn(compose.include), ...objectsIn(compose.exclude)].some(isRule);
  const hasBoth = expanded.length > 0 && listed.length > 0;
  const isListed = expanded.length === 0 || (hasBoth && read('codes') === 'listed');
  const groups = isListed ? listed : expanded;
  const note = isListed
    ? hasRules && 'These are only the listed ones. The rules above also apply.'
    : expansionNote(asObject(resource.expansion) ?? {}, countOf(expanded));
  const choice = hasBoth && (
    <ToggleGroup
      label="Which codes"
      options={SOURCES}
      value={isListed ? 'listed' : 'expansion'}
      onChange={(codes) => write({ codes: codes === 'listed' ? codes : undefined })}
    />
  );
  return (
    <>
      <Rules compose={compose} />
      {groups.length > 0 ? (
        <CodeList groups={groups} note={note} actions={choice} />
      ) : (
        <Card title="Codes">
          <p className="muted">It lists no codes, and no expansion with any is stored.</p>
        </Card>
      )}
    </>
  );
}
