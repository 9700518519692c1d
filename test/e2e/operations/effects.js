// A case proves that parameters work: with them the answer is `expected`, and without any one it is not.
import { parametersOf } from './content.js';

/** `call(team, input)` gives what there is to see of the answer. `cases` are `[names, input, expected]`. */
export const effectsOf = (code, call, cases) =>
  cases.map(([names, input, expected]) => ({
    code,
    call,
    names: names.split(' '),
    input,
    expected,
  }));

/** Cases for version parameters. Each pins `pin`, which makes the answer `expected`. */
export const pinCases = (names, { pin, bare, fixed, expected }) =>
  names.split(' ').map((name) => {
    const value = name === 'manifestParameters' ? parametersOf({ canonicalVersion: pin }) : pin;
    const input = { ...(/force|check/.test(name) ? fixed : bare), [name]: value };
    return [name, input, name.startsWith('check') ? 422 : expected];
  });

export const pinsOf = (kind) =>
  ['default', 'check', 'force'].map((it) => `${it}-${kind}-version`).join(' ');
