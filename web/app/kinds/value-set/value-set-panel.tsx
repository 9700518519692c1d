import { Fragment, useMemo } from 'react';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { countOf } from '../../codes/code-groups';
import { CodeList, SystemName } from '../../codes/code-list';
import { BoundLink } from '../../elements/bindings';
import { timeInWords } from '../../test-cases/timeline/fhir-time';
import { Card } from '../../ui/card';
import { counted } from '../../ui/format-text';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { expandedCodesOf, filterInWords, isRule, listedCodesOf } from './value-set-codes';

const SOURCES = [
  ['expansion', 'Expansion'],
  ['listed', 'As listed'],
] as const;

function Rule({ rule, verb }: { rule: JsonObject; verb: string }) {
  const system = asString(rule.system);
  const listed = objectsIn(rule.concept).length;
  const valueSets = [rule.valueSet].flat().flatMap((it) => asString(it) ?? []);
  const filters = objectsIn(rule.filter).map(filterInWords);
  return (
    <li>
      <strong>{verb}</strong> {listed > 0 ? counted(listed, 'listed code') : 'every code'}
      {system && (
        <>
          {' of '}
          <SystemName system={system} version={asString(rule.version)} />
        </>
      )}
      {filters.map(({ words, value }, index) => (
        <Fragment key={index}>
          {index === 0 ? ' where' : ' and'} {words} <code>{value}</code>
        </Fragment>
      ))}
      {valueSets.map((canonical, index) => (
        <Fragment key={index}>
          {index > 0 ? ' and also in ' : system ? ', if also in ' : ' in '}
          <BoundLink to={canonical} />
        </Fragment>
      ))}
    </li>
  );
}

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
          <Rule key={index} {...props} />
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
