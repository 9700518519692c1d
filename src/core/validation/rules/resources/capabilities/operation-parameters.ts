import { quoted } from '../../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../../fhir/json.js';

/** How often a parameter may occur. */
export interface Occurs {
  min: number;
  max: number;
}

/** `max` is NaN if it is neither a number nor `*`. */
export const occursOf = ({ min, max = '*' }: JsonObject = {}): Occurs => ({
  min: typeof min === 'number' ? min : 0,
  max: max === '*' ? Infinity : Number(/^\d+$/.exec(asString(max) ?? '')?.[0]),
});

export const describeOccurs = ({ min, max }: Occurs): string =>
  `${min}..${max === Infinity ? '*' : max}`;

export const isLooser = (occurs: Occurs, than: Occurs): boolean =>
  occurs.min < than.min || occurs.max > than.max;

/** Such as `input "count"`. An input and an output may share a name. */
export const describeParameter = ({ use, name }: JsonObject = {}): string =>
  `${use === 'out' ? 'output' : 'input'} ${quoted(asString(name) ?? '')}`;

/** Whether a type stands for several, as `Element` does. */
export const isOpenType = (type: string): boolean =>
  /^(Any|Base|Element|Type|DataType|PrimitiveType|\w*Resource)$/.test(type);
