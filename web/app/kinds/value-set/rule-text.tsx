import { Fragment } from 'react';
import { asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { SystemName } from '../../codes/code-list';
import { BoundLink } from '../../elements/bindings';
import { counted } from '../../ui/format-text';
import { filterInWords } from './value-set-codes';

/** An include or an exclude as a sentence. */
export function RuleText({ rule, verb }: { rule: JsonObject; verb: string }) {
  const system = asString(rule.system);
  const listed = objectsIn(rule.concept).length;
  const valueSets = [rule.valueSet].flat().flatMap((it) => asString(it) ?? []);
  const filters = objectsIn(rule.filter).map(filterInWords);
  return (
    <>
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
    </>
  );
}
