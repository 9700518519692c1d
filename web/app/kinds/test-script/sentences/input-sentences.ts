import type { JsonObject } from '../../../../../src/fhir/json';
import { joined, say, stated, type Phrase } from './phrase';

export function variableSentence(variable: JsonObject): Phrase {
  const text = (name: string) => stated(variable[name]);
  const source = text('sourceId') ? say`${text('sourceId')}` : ['the last response'];
  const selector = text('expression') || text('path');
  const computed = text('headerField')
    ? say`the header ${text('headerField')} of ${source}`
    : selector && say`${selector} in ${source}`;
  const fallback = variable.defaultValue !== undefined && say`${text('defaultValue')}`;
  const value = computed
    ? say`is ${joined(', or else ', [computed, fallback])}`
    : fallback
      ? say`is ${fallback}, unless the run gives it a value`
      : ['must be given for each run'];
  return joined(' ', [say`${text('name')} ${value}.`, text('hint') && [`Hint: ${text('hint')}`]]);
}

/** Empty for a fixture that is only read. */
export function lifetimeOf({ autocreate, autodelete }: JsonObject): string {
  const steps = [
    autocreate === true && 'created on the server before the setup',
    autodelete === true && 'deleted after the teardown',
  ];
  return steps.some(Boolean) ? `It is ${steps.filter(Boolean).join(', and ')}.` : '';
}
