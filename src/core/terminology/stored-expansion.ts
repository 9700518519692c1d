import { asString, objectsIn, type JsonObject } from '../../fhir/json.js';
import { oncePer } from '../../fhir/once-per.js';
import { CodeSet, type Member } from './code-set.js';

const read = new WeakMap<JsonObject, CodeSet>();

/** The codes that an `expansion` lists, less the abstract ones, which only group the others. */
export function listedIn(expansion: JsonObject, valueSet: string): CodeSet {
  let set = read.get(expansion);
  if (set !== undefined) return set;
  const members: Member[] = [];
  let count = 0;
  const visit = (holder: JsonObject): void => {
    for (const entry of objectsIn(holder.contains)) {
      const [system, code] = [asString(entry.system), asString(entry.code)];
      count++;
      if (system !== undefined && code !== undefined && entry.abstract !== true) {
        members.push({ system, code, entry });
      }
      visit(entry);
    }
  };
  visit(expansion);
  read.set(expansion, (set = CodeSet.of(members)));
  const isCut = objectsIn(expansion.extension).some(
    ({ url, valueBoolean }) => valueBoolean && /-(unclosed|toocostly)$/.test(asString(url) ?? ''),
  );
  if (isCut || Number(expansion.total) > count || Number(expansion.offset) > 0) {
    const message = `The stored expansion of ${valueSet} lists only a part of its codes.`;
    set.add(CodeSet.unknown({ code: 'incomplete', message }));
  }
  return set;
}

/** By url, the versions that an expansion says it was made from. */
export const versionsIn = oncePer(
  (expansion: JsonObject): ReadonlyMap<string, ReadonlySet<string>> => {
    const versions = new Map<string, Set<string>>();
    const add = (url: unknown, version: unknown) => {
      if (typeof url !== 'string' || typeof version !== 'string') return;
      versions.set(url, (versions.get(url) ?? new Set<string>()).add(version));
    };
    for (const { valueUri, valueCanonical, valueString } of objectsIn(expansion.parameter)) {
      const [url, version] = asString(valueUri ?? valueCanonical ?? valueString)?.split('|') ?? [];
      add(url, version);
    }
    const visit = (holder: JsonObject): void => {
      for (const entry of objectsIn(holder.contains)) {
        add(entry.system, entry.version);
        visit(entry);
      }
    };
    visit(expansion);
    return versions;
  },
);
