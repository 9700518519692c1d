import { useState } from 'react';
import { asString, stringifyIndented, type JsonObject } from '../../../../src/fhir/json';

/** Its label has the id, by which the values of definitions name a resource. */
export function ResourceJson({ resource }: { resource: JsonObject }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details
      className="resource-json"
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>
        JSON of {[resource.resourceType, resource.id].flatMap((it) => asString(it) ?? []).join('/')}
      </summary>
      {isOpen && <pre>{stringifyIndented(resource)}</pre>}
    </details>
  );
}
