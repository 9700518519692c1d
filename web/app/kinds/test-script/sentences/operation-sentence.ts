import { asObject, objectsIn, type JsonObject } from '../../../../../src/fhir/json';
import { joined, say, stated, type Phrase } from './phrase';

const VERBS = new Map(
  Object.entries({
    read: 'Read',
    vread: 'Read a version of',
    update: 'Update',
    updateCreate: 'Create or update',
    patch: 'Patch',
    delete: 'Delete',
    deleteCondSingle: 'Delete',
    deleteCondMultiple: 'Delete',
    create: 'Create',
    search: 'Search for',
    'search-type': 'Search for',
    history: 'Read the history of',
    'history-instance': 'Read the history of',
    'history-type': 'Read the history of',
  }),
);
const ON_THE_SERVER = new Map(
  Object.entries({
    'search-system': 'Search the whole server',
    'history-system': 'Read the history of the whole server',
    batch: 'Send a batch',
    transaction: 'Send a transaction',
    capabilities: 'Read the capabilities of the server',
  }),
);

function objectOf(code: string, { resource, targetId }: JsonObject): Phrase {
  const [type, target] = [stated(resource).replace(/^.*\//, ''), stated(targetId)];
  if (target) return say`the ${[type || 'resource']} of ${target}`;
  const isMany = /^(search|history-type|deleteCondMultiple)/.test(code);
  if (isMany) return [`${type} resources`.trim()];
  return [`${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type || 'resource'}`];
}

function actionOf(operation: JsonObject): Phrase {
  const code = stated(asObject(operation.type)?.code);
  const hasObject = (operation.resource ?? operation.targetId) !== undefined;
  const verb = VERBS.get(code);
  if (verb) return [`${verb} `, ...objectOf(code, operation)];
  const whole = ON_THE_SERVER.get(code);
  const action = whole ? [whole] : code ? say`Run the operation ${code}` : ['Send a request'];
  return hasObject ? say`${action} on ${objectOf(code, operation)}` : action;
}

/** What a step sends, where to, and what it keeps. Its label and description are not in it. */
export function operationSentence(operation: JsonObject): Phrase {
  const text = (name: string) => stated(operation[name]);
  const headers = objectsIn(operation.requestHeader).map(
    ({ field, value }) => say`${`${stated(field)}: ${stated(value)}`}`,
  );
  const request = joined(' ', [
    actionOf(operation),
    text('url') && say`at ${text('url')}`,
    text('params') && say`${[text('params').startsWith('?') ? 'with' : 'at']} ${text('params')}`,
    text('method') && say`by ${text('method').toUpperCase()}`,
    text('origin') && [`from client ${text('origin')}`],
    text('destination') && [`on server ${text('destination')}`],
  ]);
  const [source, format] = [text('sourceId'), text('contentType')];
  const sending = joined(', ', [
    request,
    source
      ? say`sending ${source}${format ? say` as ${format}` : []}`
      : format && say`with the content type ${format}`,
    text('accept') && say`asking for ${text('accept')}`,
    headers.length > 0 &&
      say`with the header${[headers.length > 1 ? 's' : '']} ${joined(', ', headers)}`,
    operation.encodeRequestUrl === false && ['without encoding the URL'],
  ]);
  const kept = joined(' and ', [
    text('requestId') && say`the request as ${text('requestId')}`,
    text('responseId') && say`the response as ${text('responseId')}`,
  ]);
  return kept.length > 0 ? say`${sending}. Keep ${kept}.` : say`${sending}.`;
}
