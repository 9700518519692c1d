import type { ReactNode } from 'react';
import { codeOf, OBSERVATION } from '../../../../src/fhir/measure-elements';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { BoundLink } from '../../elements/bindings';
import { conceptInWords } from '../../elements/datatype-text';
import { ElementTree, Fact } from '../../elements/element-tree';
import { DefinitionExcerpt, Expression } from '../../elements/expression';
import { TypeDefinitions } from '../../elements/type-definitions';
import { Card } from '../../ui/card';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Markdown } from '../../ui/markdown';
import { populationName, scoringFactsOf, sourceOf, usageInWords } from './scoring-text';
import './measure.css';

const TOLD_OF_PART =
  'id linkId code description criteria component criteriaReference inputPopulationId';
const TOLD_OF_GROUP =
  'id linkId code description population stratifier scoring scoringUnit compositeScoring basis populationBasis improvementNotation';

interface PartProps {
  name: string;
  part: JsonObject;
  type: string;
  children?: ReactNode;
}

/** A population, a stratifier or its component, or supplemental data. */
function Part({ name, part, type, children }: PartProps) {
  const criteria = asObject(part.criteria);
  // Tools fill a description with the name of the definition, which says nothing.
  const repeats = [name, asString(criteria?.expression)].map((it) => it?.toLowerCase());
  const description = asString(part.description)?.trim() ?? '';
  const isDescribed = description !== '' && !repeats.includes(description.toLowerCase());
  return (
    <li className="measure-part">
      <h3>{name}</h3>
      <div className="stack tight">
        {isDescribed && <Markdown text={description} />}
        {criteria && !isDescribed && !criteria.description && <DefinitionExcerpt of={criteria} />}
        {criteria && <Expression of={criteria} />}
        <ElementTree of={part} type={type} without={TOLD_OF_PART.split(' ')}>
          {children}
        </ElementTree>
        <Parts parts={objectsIn(part.component)} noun="Component" type={`${type}.component`} />
      </div>
    </li>
  );
}

function Parts({ parts, noun, type }: { parts: JsonObject[]; noun: string; type: string }) {
  const { shown, more } = useShowAll(parts, 12);
  if (parts.length === 0) return null;
  return (
    <>
      <ul className="rows">
        {shown.map((part, index) => (
          <Part
            key={index}
            name={conceptInWords(part.code) || `${noun} ${index + 1}`}
            part={part}
            type={type}
          />
        ))}
      </ul>
      {more}
    </>
  );
}

function Group({
  measure,
  group,
  title,
}: {
  measure: JsonObject;
  group: JsonObject;
  title: string;
}) {
  const description = asString(group.description);
  const stratifiers = objectsIn(group.stratifier);
  return (
    <Card title={[title, conceptInWords(group.code)].filter(Boolean).join(': ')} flush>
      <div className="card-body stack tight scoring">
        {description && <Markdown text={description} />}
        <ElementTree of={group} type="Measure.group" without={TOLD_OF_GROUP.split(' ')}>
          {scoringFactsOf(measure, group).map(([label, text]) => (
            <Fact key={label} label={label}>
              {text}
            </Fact>
          ))}
        </ElementTree>
      </div>
      <ul className="rows">
        {objectsIn(group.population).map((population, index) => {
          const source = sourceOf(population, group);
          const relation = codeOf(population.code) === OBSERVATION ? 'Observes' : 'Drawn from';
          return (
            <Part
              key={index}
              name={populationName(population)}
              part={population}
              type="Measure.group.population"
            >
              {source && <Fact label={relation}>{source}</Fact>}
            </Part>
          );
        })}
      </ul>
      {group.population === undefined && <p className="card-body muted">It has no populations.</p>}
      {stratifiers.length > 0 && <h3 className="band">Strata</h3>}
      <Parts parts={stratifiers} noun="Stratum" type="Measure.group.stratifier" />
    </Card>
  );
}

/** One line each, since most measures have the same four. */
function SupplementalData({ data }: { data: JsonObject[] }) {
  const { shown, more } = useShowAll(data, 12);
  return (
    <Card title="Supplemental data" flush>
      <ul className="rows notes">
        {shown.map((part, index) => {
          const criteria = asObject(part.criteria) ?? {};
          const texts = new Set([conceptInWords(part.code), asString(part.description) ?? '']);
          const said = [...texts].filter((it) => it && it !== criteria.expression);
          return (
            <li key={index} className="stack tight">
              <div className="row spread">
                <Expression of={criteria} />
                <small>{usageInWords(part)}</small>
              </div>
              {said.map((text) => (
                <Markdown key={text} text={text} />
              ))}
            </li>
          );
        })}
      </ul>
      {more}
    </Card>
  );
}

function Components({ measure }: { measure: JsonObject }) {
  const components = objectsIn(measure.relatedArtifact).flatMap(({ type, resource }) =>
    type === 'composed-of' && typeof resource === 'string' && /(^|\/)Measure\//.test(resource)
      ? resource
      : [],
  );
  if (components.length === 0) return null;
  return (
    <Card title="Component measures" flush>
      <ul className="rows notes">
        {components.map((canonical, index) => (
          <li key={index}>
            <BoundLink to={canonical} />
          </li>
        ))}
      </ul>
    </Card>
  );
}

export default function MeasurePanel({ artifact, resource }: PanelProps) {
  const groups = objectsIn(resource.group);
  const data = objectsIn(resource.supplementalData);
  return (
    <TypeDefinitions of={artifact}>
      {(groups.length > 0 ? groups : [{}]).map((group, index) => (
        <Group
          key={index}
          measure={resource}
          group={group}
          title={groups.length > 1 ? `Group ${index + 1}` : 'Scoring and populations'}
        />
      ))}
      <Components measure={resource} />
      {data.length > 0 && <SupplementalData data={data} />}
    </TypeDefinitions>
  );
}
