import { asString, stringifyIndented, type Json, type Resource } from '../../../src/fhir/json';
import { kindOf } from '../kinds';
import { Field } from '../ui/forms/form';
import { ErrorNotice } from '../ui/loading-states';
import { parseExactly } from './exact-json';
import { ExperimentalField } from './experimental-field';

export function MetadataForm({
  json,
  onChange,
}: {
  json: string;
  onChange: (json: string) => void;
}) {
  let resource: Resource;
  try {
    resource = parseExactly(json);
  } catch (error) {
    return (
      <div className="card-body">
        <ErrorNotice error={new Error(`Mend the JSON first. ${(error as Error).message}`)} />
      </div>
    );
  }
  const set = (name: string, value: Json | undefined) =>
    onChange(stringifyIndented({ ...resource, [name]: value }));
  // FHIR has no empty strings: a field that is cleared is left out.
  const bound = (name: string) => ({
    value: asString(resource[name]) ?? '',
    onChange: ({ target }: { target: { value: string } }) => set(name, target.value || undefined),
  });
  const hasPurposeAndExperimental =
    kindOf(resource.resourceType)?.hasPurposeAndExperimental?.(resource) ?? true;
  return (
    <div className="card-body stack">
      <Field label="Title">
        <input {...bound('title')} />
      </Field>
      <div className="fields">
        <Field label="Name" hint="For programs: letters and digits, no spaces.">
          <input {...bound('name')} />
        </Field>
        <Field label="Version">
          <input {...bound('version')} />
        </Field>
      </div>
      <Field label="Canonical url">
        <input {...bound('url')} />
      </Field>
      <Field label="Publisher">
        <input {...bound('publisher')} />
      </Field>
      <Field label="Description" hint="Markdown.">
        <textarea rows={5} {...bound('description')} />
      </Field>
      {hasPurposeAndExperimental && (
        <>
          <Field label="Purpose">
            <textarea rows={3} {...bound('purpose')} />
          </Field>
          <ExperimentalField
            value={resource.experimental}
            onChange={(value) => set('experimental', value)}
          />
        </>
      )}
    </div>
  );
}
