import { stringifyJson } from '../../../../src/fhir/json';
import { pageOf, type FhirRelease } from '../../api/artifact';
import { errorFromOutcome, hasStatus, send } from '../../api/http';
import { validate } from '../validate-copy';
import { questionAt, resourcesOf, type Faults, type FormState } from './form-state';
import type { NewResource, Template } from './template';

/** All or none, in one transaction. Gives the first one's id. */
async function store(fhir: FhirRelease, resources: NewResource[]): Promise<string> {
  const entry = resources.map((resource) => ({
    resource,
    request: { method: 'POST', url: resource.resourceType },
  }));
  const response = await send(`/fhir/${fhir.toLowerCase()}`, {
    method: 'POST',
    headers: { 'content-type': 'application/fhir+json', accept: 'application/fhir+json' },
    body: stringifyJson({ resourceType: 'Bundle', type: 'transaction', entry }),
  });
  if (!response.ok) throw errorFromOutcome(await response.text(), response.status);
  const answer = (await response.json()) as { entry: [{ response: { location: string } }] };
  return /([^/]+)\/_history\//.exec(answer.entry[0].response.location)?.[1] ?? '';
}

/** The errors that the gates would find. One that is about no question is thrown. */
async function faultsOnServer(fhir: FhirRelease, resource: NewResource, form: FormState) {
  const faults: Faults = {};
  for (const { severity, message, path } of await validate(fhir, stringifyJson(resource))) {
    if (severity !== 'error' && severity !== 'fatal') continue;
    const question = questionAt(form, path ?? '');
    if (question === undefined) throw new Error(message);
    faults[question.name] ??= message;
  }
  return faults;
}

/** Stores the draft and gives its page, or else says which answers are at fault. */
export async function createFrom(
  template: Template,
  form: FormState,
): Promise<{ page: string } | { faults: Faults }> {
  const fhir = form.answer('fhir') as FhirRelease;
  const resources = resourcesOf(template, form, new Date().toISOString().slice(0, 10));
  const [root] = resources;
  const faults = await faultsOnServer(fhir, root, form);
  if (Object.keys(faults).length > 0) return { faults };
  try {
    const id = await store(fhir, resources);
    return { page: pageOf({ fhir, resourceType: root.resourceType, id }, template.opensAt) };
  } catch (error) {
    if (!hasStatus(error, 409)) throw error;
    const { url } = resources.find((it) => (error as Error).message.includes(`${it.url}|`)) ?? root;
    const version = `Version ${form.answer('version')} of ${url} is taken. Give another version, or another name and url.`;
    return { faults: { version } };
  }
}
