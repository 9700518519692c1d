import { diffArrays, structuredPatch } from 'diff';
import type { Change } from '../../contract/differences.js';
import { bytesOf } from '../../fhir/attachment.js';
import { Refusal } from '../../fhir/errors.js';
import {
  asObject,
  asString,
  isObject,
  stringifySorted,
  type Json,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';
import { charsetOf } from '../../fhir/text/media-type.js';
import { decodeText } from '../../fhir/text/text.js';

// Aligning takes time that grows with the square of the edits. Past this, all is shown as replaced.
const MAX_EDITS = 2000;

export function textIn(attachment: JsonObject): string | undefined {
  try {
    const text = decodeText(
      bytesOf(attachment) ?? Buffer.alloc(0),
      charsetOf(asString(attachment.contentType)),
    );
    return text.includes('\0') ? undefined : text;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function linesChanged(before: string, after: string): string {
  const [from = '', to = ''] = [before, after].map((text) =>
    text.replace(/\r\n?/g, '\n').replace(/([^\n])$/, '$1\n'),
  );
  const patch = structuredPatch('', '', from, to, '', '', { context: 3, maxEditLength: MAX_EDITS });
  const marked = (text: string, mark: string) =>
    text
      .split('\n')
      .slice(0, -1)
      .map((line) => mark + line);
  const [removed, added] = patch ? [[], []] : [marked(from, '-'), marked(to, '+')];
  const hunks = patch?.hunks ?? [
    {
      oldStart: 1,
      oldLines: removed.length,
      newStart: 1,
      newLines: added.length,
      lines: [...removed, ...added],
    },
  ];
  return hunks
    .map(
      (hunk) =>
        `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@\n${hunk.lines.join('\n')}\n`,
    )
    .join('');
}

const isAttachment = (value: Json | undefined): value is JsonObject =>
  isObject(value) && typeof value.data === 'string' && 'contentType' in value;

/** An item that was edited keeps what it is known by. */
function identityOf(item: Json): string {
  const { contentType, linkId, name, code, url, id, type, resource } = asObject(item) ?? {};
  return stringifySorted(
    contentType ??
      linkId ??
      name ??
      code ??
      asString(resource)?.split('|')[0] ??
      url ??
      id ??
      type ??
      null,
  );
}

class Comparison {
  readonly changes: Change[] = [];

  /** `isShownElsewhere` picks the attachments whose text would say less than a comparison of their own. */
  constructor(private readonly isShownElsewhere: (attachment: JsonObject) => boolean) {}

  value(before: Json | undefined, after: Json | undefined, path: string): void {
    if (Array.isArray(before) || Array.isArray(after))
      this.list([before ?? []].flat(), [after ?? []].flat(), path);
    else if (isAttachment(before ?? after) && isAttachment(after ?? before))
      this.attachment(asObject(before), asObject(after), path);
    else if (isObject(before) && isObject(after)) this.object(before, after, path);
    else if (before === undefined || after === undefined)
      this.changes.push({ path, kind: before === undefined ? 'added' : 'removed', before, after });
    else if (stringifySorted(before) !== stringifySorted(after))
      this.changes.push({ path, kind: 'changed', before, after });
  }

  object(before: JsonObject, after: JsonObject, path: string): void {
    for (const key of new Set([...Object.keys(after), ...Object.keys(before)])) {
      if ((before[key] ?? after[key]) !== undefined)
        this.value(before[key], after[key], `${path}.${key}`);
    }
  }

  private attachment(
    before: JsonObject | undefined,
    after: JsonObject | undefined,
    path: string,
  ): void {
    // The size and the hash only follow from the data.
    const described = (attachment: JsonObject) => ({
      ...attachment,
      data: undefined,
      size: undefined,
      hash: undefined,
    });
    const [from, to] = [before ?? {}, after ?? {}];
    const [fromText, toText] =
      this.isShownElsewhere(from) || this.isShownElsewhere(to) ? [] : [textIn(from), textIn(to)];
    const lines =
      fromText === undefined || toText === undefined
        ? undefined
        : linesChanged(fromText, toText) || undefined;
    if (before === undefined || after === undefined) {
      this.changes.push({
        path,
        kind: after ? 'added' : 'removed',
        before: before && described(before),
        after: after && described(after),
        lines,
      });
      return;
    }
    this.object(described(before), described(after), path);
    if (!bytesOf(before)?.equals(bytesOf(after) ?? Buffer.alloc(0)))
      this.changes.push({ path: `${path}.data`, kind: 'changed', lines });
  }

  /** Equal items are matched first, so that one insertion does not show as a change of all that follows. */
  private list(before: Json[], after: Json[], path: string): void {
    const runs = diffArrays(before.map(stringifySorted), after.map(stringifySorted), {
      maxEditLength: MAX_EDITS,
    });
    const [gone, come] = runs
      ? [[] as number[], [] as number[]]
      : [[...before.keys()], [...after.keys()]];
    let [from, to] = [0, 0];
    for (const { added, removed, count } of runs ?? []) {
      for (let step = 0; step < count; step++) {
        if (removed) gone.push(from + step);
        if (added) come.push(to + step);
      }
      [from, to] = [from + (added ? 0 : count), to + (removed ? 0 : count)];
    }
    const unmatched = new Map<string, number[]>();
    for (const index of gone.toReversed()) {
      const identity = identityOf(before[index] ?? null);
      if (unmatched.get(identity)?.push(index) === undefined) unmatched.set(identity, [index]);
    }
    for (const index of come)
      this.value(
        before[unmatched.get(identityOf(after[index] ?? null))?.pop() ?? -1],
        after[index],
        `${path}[${index}]`,
      );
    for (const index of [...unmatched.values()].flat().sort((a, b) => a - b))
      this.value(before[index], undefined, `${path}[${index}]`);
  }
}

/** What differs in content, element by element. The id and the revision are no content. */
export function elementChanges(
  source: Resource,
  target: Resource,
  isShownElsewhere: (attachment: JsonObject) => boolean = () => false,
): Change[] {
  const contentOf = (resource: Resource) => ({
    ...resource,
    id: undefined,
    meta: { ...asObject(resource.meta), versionId: undefined, lastUpdated: undefined },
  });
  const comparison = new Comparison(isShownElsewhere);
  comparison.object(contentOf(source), contentOf(target), target.resourceType);
  return comparison.changes;
}
