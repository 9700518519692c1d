import { quoted } from '../../../../fhir/finding.js';
import { asObject, asString, objectsIn } from '../../../../fhir/json.js';
import { parseSteps } from '../../profiles/discriminator-path.js';
import type { ElementView } from './element-view.js';
import { loosenedSlicing } from './narrowing.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const RULE = 'differential-slicing';

const canBeSliced = ({ spec }: ElementView): boolean =>
  spec === undefined || spec.element.list === true || spec.element.choice === true;

/** The first name in a discriminator's path that no element has. */
function absentName(start: ElementView, path: string): string | undefined {
  let view = start;
  for (const step of parseSteps(path) ?? []) {
    if (step.kind !== 'child' || /^[A-Z]/.test(step.name)) return undefined;
    const child = view.child(step.name);
    if (child === undefined) return step.name;
    view = child;
  }
  return undefined;
}

function checkDiscriminators({ stated, derived, context, fault }: StatedElement): void {
  for (const discriminator of objectsIn(asObject(stated.slicing)?.discriminator)) {
    const path = asString(discriminator.path);
    if (path === undefined) continue;
    const absent = discriminator.type === 'position' ? undefined : absentName(derived, path);
    const subject = `has the discriminator ${quoted(path)}`;
    if (absent !== undefined) fault(RULE, `${subject}, but there is no element ${quoted(absent)}.`);
    if (parseSteps(path) === undefined) {
      const reason = context.fhirPathFault({ expression: path });
      if (reason !== undefined) fault(RULE, `${subject}, which ${reason}`);
      else
        fault(
          RULE,
          `${subject}, but one may use only names, extension(), resolve() and ofType().`,
          'warning',
        );
    }
    if (discriminator.type !== 'position') continue;
    const loose = derived.sliceNames.slice(0, -1).find((name) => {
      const { min, max } = derived.slice(name);
      return min !== max;
    });
    if (loose !== undefined) {
      fault(
        RULE,
        `is sliced by position, so the slice ${quoted(loose)} needs a minimum that equals its maximum.`,
      );
    }
  }
}

export const checkSlicing: ElementCheck = (element) => {
  const { stated, base, derived, fault } = element;
  const slicing = asObject(stated.slicing);
  if (slicing === undefined || derived.slicing === undefined) return;
  if (!canBeSliced(derived))
    fault(RULE, 'is sliced, but it neither repeats nor has a choice of types.');
  checkDiscriminators(element);
  if (base.slicing === undefined || derived.spec?.element.choice) return;
  const { discriminators, ordered } = base.slicing;
  const restated = {
    ...derived.slicing,
    ...(slicing.discriminator === undefined && { discriminators }),
    ...(slicing.ordered === undefined && { ordered }),
  };
  const lost = loosenedSlicing(restated, base.slicing);
  if (lost !== undefined) fault(RULE, `does not keep ${lost} of the slicing in its base.`);
};

export const checkSlice: ElementCheck = ({ stated, base, derived, fault }) => {
  const { sliced, spec } = derived;
  if (stated.sliceName === undefined || sliced === undefined || spec?.element.choice) return;
  // Extensions and choices are sliced whether a profile says so or not.
  const isExtension = spec?.types[0] === 'Extension';
  if (spec && !isExtension && !base.isStated && !sliced.slicing && !sliced.sliced) {
    // Older tools gave such a name to elements that are not sliced, or put the slicing on a slice.
    const isOnSlice = sliced.firstSlice?.slicing !== undefined;
    fault(
      RULE,
      'is a slice, but the element that it is of has no slicing.',
      canBeSliced(derived) && !isOnSlice ? 'error' : 'warning',
    );
  }
  if (!base.isStated && base.sliced?.slicing?.rules === 'closed' && derived.max > 0) {
    fault(RULE, 'is a new slice, but the slicing in its base is closed.');
  }
  if (stated.sliceIsConstraining === true && !base.isStated) {
    fault(RULE, 'has sliceIsConstraining true, but its base has no such slice.');
  } else if (stated.sliceIsConstraining === false && base.isStated) {
    fault(RULE, 'has sliceIsConstraining false, but its base has a slice of that name.');
  }
};

/** Why the slices of an element cannot all have their minimum. */
export function overfilled(sliced: ElementView): string | undefined {
  const { max } = sliced;
  if (max === Infinity) return undefined;
  const required = sliced.sliceNames.reduce((sum, name) => sum + sliced.slice(name).min, 0);
  return required > max
    ? `cannot be met: its slices require ${required} items together, and it allows at most ${max}.`
    : undefined;
}
