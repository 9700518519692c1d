import { useMemo } from 'react';
import { asString } from '../../../../src/fhir/json';
import type { PanelProps } from '../../artifact/panel-props';
import { CodeList } from '../../codes/code-list';
import { BoundLink } from '../../elements/bindings';
import { Card } from '../../ui/card';
import { codesOf } from './code-system-codes';

const CONTENTS = new Map([
  ['not-present', 'Its codes are kept elsewhere.'],
  ['example', 'These are only examples of its codes.'],
  ['fragment', 'These are only some of its codes.'],
]);

export default function CodeSystemPanel({ resource }: PanelProps) {
  const groups = useMemo(() => [{ system: undefined, codes: codesOf(resource) }], [resource]);
  const supplemented = asString(resource.supplements);
  const note = supplemented ? (
    <>
      It adds to the codes of <BoundLink to={supplemented} />.
    </>
  ) : (
    CONTENTS.get(asString(resource.content) ?? '')
  );
  if (groups[0]?.codes.length) return <CodeList groups={groups} hasHeadings={false} note={note} />;
  return (
    <Card title="Codes">
      <p className="muted">It lists no codes. {note}</p>
    </Card>
  );
}
