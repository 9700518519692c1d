// Builds what is stale: every step, or those named as arguments.
// It is also npm's `prepare`, which is the only script that runs for an install from a git URL.
import { build, STEPS } from './build/steps.js';

const names = process.argv.slice(2);
if (!names.every((name) => Object.hasOwn(STEPS, name))) {
  console.error(`Name any of these steps, or none for all: ${Object.keys(STEPS).join(' ')}`);
  process.exit(2);
}

try {
  await build(names.length > 0 ? names : undefined);
} catch (error) {
  console.error(error);
  process.exit(1);
}
