import { useState } from 'react';
import { asString, type JsonObject } from '../../../src/fhir/json';
import { ElementTree, ExplainsElements } from '../elements/element-tree';
import { TypeDefinitions } from '../elements/type-definitions';
import { Card } from '../ui/card';
import { Collapsible } from '../ui/collapsible';
import type { TabProps } from './artifact-query';

/** These say who made an artifact and how it is filed, and not what is in it. */
const METADATA =
  /^_|^(url|identifier|contact|useContext|extension|contained|relatedArtifact|editor|reviewer|language|implicitRules|copyrightLabel|versionAlgorithm.*)$/;

function ExplainedTree({ artifact, elements }: TabProps & { elements: JsonObject }) {
  const [explains, setExplains] = useState(false);
  return (
    <TypeDefinitions of={artifact}>
      <ExplainsElements value={explains}>
        <ElementTree of={elements} type={artifact.resourceType} />
      </ExplainsElements>
      <label className="check muted notes">
        <input
          type="checkbox"
          checked={explains}
          onChange={({ target }) => setExplains(target.checked)}
        />
        Explain each element
      </label>
    </TypeDefinitions>
  );
}

interface Props extends TabProps {
  /** What no other part of the page shows. */
  elements: JsonObject;
  /** Whether the page has a better view of its content, so that all of this is secondary. */
  isFolded: boolean;
}

export default function ElementCards({ artifact, elements, isFolded }: Props) {
  const isArtifact = asString(elements.url) !== undefined;
  const isSecondary = (name: string) => isFolded || (isArtifact && METADATA.test(name));
  const entries = Object.entries(elements).filter(([, value]) => value !== undefined);
  const main = entries.filter(([name]) => !isSecondary(name));
  const secondary = entries.filter(([name]) => isSecondary(name));
  return (
    <>
      {main.length > 0 && (
        <Card title="Contents">
          <ExplainedTree artifact={artifact} elements={Object.fromEntries(main)} />
        </Card>
      )}
      {secondary.length > 0 && (
        <Collapsible isLazy className="card" title="More elements">
          <div className="card-body stack">
            <ExplainedTree artifact={artifact} elements={Object.fromEntries(secondary)} />
          </div>
        </Collapsible>
      )}
    </>
  );
}
