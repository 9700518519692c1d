// npm run bench [-- NAME…]. Each figure is a ratio within one run, and every answer is checked.
import { cpus, totalmem } from 'node:os';
import { compileBench } from './compile.js';
import { coreImportBench } from './core-import.js';
import { diskBench } from './disk.js';
import { guideImportBench } from './guide-import.js';
import { guidesBench } from './guides.js';
import { importBench } from './import.js';
import { lookupsBench } from './lookups.js';
import { packagesBench } from './packages.js';
import { restartBench } from './restart.js';
import { scaleBench } from './scale.js';
import { searchBench } from './search.js';
import { spreadBench } from './spread.js';
import { startBench } from './start.js';
import { terminologyBench } from './terminology.js';
import { testsBench } from './tests.js';
import { validationBench } from './validation.js';
import { waitsBench } from './waits.js';

const BENCHES = {
  spread: spreadBench,
  waits: waitsBench,
  'guide-import': guideImportBench,
  start: startBench,
  restart: restartBench,
  disk: diskBench,
  lookups: lookupsBench,
  search: searchBench,
  scale: scaleBench,
  validation: validationBench,
  terminology: terminologyBench,
  import: importBench,
  'core-import': coreImportBench,
  compile: compileBench,
  packages: packagesBench,
  guides: guidesBench,
  tests: testsBench,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHES);
const unknown = names.find((name) => !Object.hasOwn(BENCHES, name));
if (unknown !== undefined) {
  console.error(
    `There is no benchmark "${unknown}". There are: ${Object.keys(BENCHES).join(', ')}.`,
  );
  process.exit(2);
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB.\n`,
);
console.log('| Measure | Ratio | Target | Met | Detail |\n| --- | --- | --- | --- | --- |');
for (const name of names) {
  for (const { measure, ratio, target, met, detail } of await BENCHES[name]()) {
    console.log(
      `| ${measure} | ${ratio.toFixed(2)} | ${target} | ${met ? 'yes' : 'NO'} | ${detail} |`,
    );
    if (!met) process.exitCode = 1;
  }
}
