import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';

const IDENTITY = /"url"\s*:\s*"([^"]+)"|<url\s+value="([^"]+)"/g;

/** The url of an artifact's file, without parsing it: some files are meant not to parse. */
function urlOf(text) {
  if (text.trimStart().startsWith('{')) {
    try {
      return JSON.parse(text.trimStart()).url;
    } catch {
      return [...text.matchAll(IDENTITY)][0]?.[1];
    }
  }
  const uncommented = text.replace(/<!--[^]*?-->|<contained>[^]*?<\/contained>/g, '');
  return [...uncommented.matchAll(IDENTITY)][0]?.[2];
}

/** HL7's validator cases in a folder of suites. `key` tells the two runs of one file apart. */
export function readValidatorCases(suites) {
  const files = new Map();
  const fileAt = (path) => {
    if (!files.has(path)) {
      const bytes = readFileSync(join(suites, 'validator', path));
      const text = (path.endsWith('.tgz') ? gunzipSync(bytes) : bytes).toString();
      // In a package, NULs lie between the files.
      const urls = text.split(/\0+/).flatMap((part) => urlOf(part) ?? []);
      files.set(path, { path, bytes, text, urls });
    }
    return files.get(path);
  };
  return JSON.parse(readFileSync(join(suites, 'validator-cases.json'), 'utf8')).map((it) => {
    const file = fileAt(it.file);
    return {
      key: it.profile ? `${it.name} with its profile` : it.name,
      fhir: it.fhir,
      file,
      type: (/"resourceType"\s*:\s*"(\w+)"/.exec(file.text) ?? /<([A-Z]\w+)/.exec(file.text))?.[1],
      stored: [...new Set([...it.supporting, it.profile])].filter(Boolean).map(fileAt),
      profile: it.profile ? fileAt(it.profile).urls[0] : undefined,
      expected: it.expectErrors,
    };
  });
}

const mentions = ({ text }, url) => ['"', '|', '#', "'"].some((end) => text.includes(url + end));

/** Whether a case would see a file that another case stored. */
const isDisturbedBy = (others, { file, stored }) =>
  others.some(
    (other) =>
      !stored.includes(other) &&
      other.urls.some((url) => [file, ...stored].some((own) => mentions(own, url))),
  );

/**
 * Splits the cases into as few rounds as it can, each for an empty server, since a release cannot
 * be taken back. No case of a round names a url that an earlier one stored and it does not.
 */
export function roundsOf(cases) {
  const rounds = [];
  for (const it of cases.toSorted((a, b) => a.stored.length - b.stored.length)) {
    let round = rounds.find(({ held }) => !isDisturbedBy(held[it.fhir], it));
    if (!round) rounds.push((round = { cases: [], held: { r4: [], r4b: [], r5: [] } }));
    round.cases.push(it);
    round.held[it.fhir] = [...new Set([...round.held[it.fhir], ...it.stored])];
  }
  return rounds.map((round) => round.cases);
}

const contentTypeOf = ({ path }) => ({
  'content-type': `application/fhir+${path.endsWith('.xml') ? 'xml' : 'json'}`,
  accept: 'application/fhir+json',
});

/** Imports a file, and gives the reasons why it was not stored. */
async function store(client, file) {
  const query = new URLSearchParams({ name: basename(file.path) });
  const { body, text } = await client.post(`$import?${query}`, file.bytes, contentTypeOf(file));
  if (body?.resourceType !== 'Parameters') return [`${file.path}: ${text}`];
  return body.parameter
    .filter(({ name }) => name === 'refused')
    .map(({ part }) => `${file.path}: ${part[1].valueString}`);
}

async function validate(client, { file, type, profile }) {
  const query = profile === undefined ? '' : `?${new URLSearchParams({ profile })}`;
  // Parameters as the body would be taken for the operation's own.
  const path = `${type === 'Parameters' ? 'Parameters/' : ''}$validate${query}`;
  const { status, body, text } = await client.post(path, file.bytes, contentTypeOf(file));
  if (status !== 200 && status !== 400) throw new Error(`${file.path} gave ${status}: ${text}`);
  return body.issue.map(({ severity, details, diagnostics, expression }) => ({
    severity: severity === 'fatal' ? 'error' : severity,
    rule: details?.coding?.[0].code,
    path: expression?.[0],
    message: details?.text ?? diagnostics,
  }));
}

/** Runs a round as an admin. Each case comes back with its `findings` and its `refused` files. */
export async function runRound(admin, cases) {
  const refusals = new Map();
  const results = [];
  for (const it of cases) {
    const client = admin.on(it.fhir);
    const refused = [];
    for (const file of it.stored) {
      const key = `${it.fhir} ${file.path}`;
      if (!refusals.has(key)) refusals.set(key, await store(client, file));
      refused.push(...refusals.get(key));
    }
    const findings = await validate(client, it);
    const isRejected = findings.some(({ severity }) => severity === 'error');
    const agrees = isRejected === it.expected.length > 0;
    results.push({ ...it, findings, refused, isRejected, agrees });
  }
  return results;
}
