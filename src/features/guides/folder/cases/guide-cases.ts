import type { ImportReport } from '../../../../fhir/files/import-report.js';
import { quoted } from '../../../../fhir/finding.js';
import { compareBytes } from '../../../../versioning/comparisons.js';
import {
  caseFromResources,
  digestOfCase,
  holdsMeasureReport,
  type GuideCase,
  type TestedType,
} from '../../../test-cases/index.js';
import type { ListedItem } from '../../guide.js';
import type { CaseFileReader, CaseFiles } from './case-files.js';
import { noteOnLoose, type CaseFolder, type TestFiles } from './case-folders.js';
import { findTested, type TestedUrls } from './tested-artifacts.js';

/** A file by itself is a case only if it is a Bundle, or may be one that cannot be read. */
function isCase({ path, files }: CaseFolder, { resources, faults }: CaseFiles): boolean {
  if (faults.length > 0) return true;
  if (files[0] !== path) return resources.length > 0;
  return resources.length > 1 || resources[0]?.resource.resourceType === 'Bundle';
}

function typeOfCase(urls: TestedUrls, { resources, malformed, faults }: CaseFiles): TestedType {
  if (urls.Measure === undefined) return 'Library';
  // A report that cannot be read must not move its case to the Library.
  const isOfMeasure =
    urls.Library === undefined ||
    holdsMeasureReport([...resources, ...malformed]) ||
    faults.some((fault) => /^[^:]*report/i.test(fault));
  return isOfMeasure ? 'Measure' : 'Library';
}

/** Two folders may be of one artifact, such as `tests/A/` and `tests/library/A/`. */
function withDistinctNames(cases: readonly GuideCase[], report: ImportReport): GuideCase[] {
  const keyOf = ({ url, name }: GuideCase) => `${url} ${name}`;
  const firsts = new Map(cases.toReversed().map((it) => [keyOf(it), it]));
  return cases.map((found) => {
    const first = firsts.get(keyOf(found));
    if (first === undefined || first === found) return found;
    const renamed = { ...found };
    for (let number = 2; firsts.has(keyOf(renamed)); number++)
      renamed.name = `${found.name}-${number}`;
    firsts.set(keyOf(renamed), renamed);
    report.warnings.push({
      file: found.file,
      reason: `The case ${first.file} has the same name, so this one is called ${quoted(renamed.name)}.`,
    });
    return renamed;
  });
}

/** The test cases of a guide's Libraries and Measures, in the order of url and name. */
export async function readCases(
  { suites, loose }: TestFiles,
  items: readonly ListedItem[],
  reader: CaseFileReader,
  report: ImportReport,
): Promise<GuideCase[]> {
  const cases: GuideCase[] = [];
  const passedOver = [...loose];
  for (const suite of suites) {
    const tested = findTested(suite, items);
    if ('warning' in tested) {
      report.warnings.push({ file: `${suite.path}/`, reason: tested.warning });
      continue;
    }
    for (const folder of suite.cases) {
      const found = await reader.read(folder);
      if (isCase(folder, found)) {
        const type = typeOfCase(tested.urls, found);
        const content = caseFromResources(found.resources, type, found.faults);
        cases.push({
          url: tested.urls[type] ?? '',
          name: folder.name,
          file: folder.path,
          content,
          digest: digestOfCase(content),
        });
      } else if (found.resources.length > 0) passedOver.push(folder.path);
    }
  }
  report.ignored.push(...noteOnLoose(passedOver));
  return withDistinctNames(cases, report).sort(
    (a, b) => compareBytes(a.url, b.url) || compareBytes(a.name, b.name),
  );
}
