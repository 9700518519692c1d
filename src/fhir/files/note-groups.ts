// How the command line and the web app both shorten a report on many files.

export interface FileNote {
  file: string;
  reason: string;
}

/** Up to this many notes of one cause are shown in full, and of more this many as examples. */
export const EXAMPLES = 3;

export interface NoteGroup {
  /** What its notes say. Where they differ, such as in a url, it has "…". */
  cause: string;
  /** Each has the part of its reason that is about this cause. */
  notes: FileNote[];
  /** What to do, unless the cause says so itself. */
  nextStep: string | undefined;
}

export interface GroupedNotes {
  /** The largest first. */
  groups: NoteGroup[];
  /** What is left of each note, in their order. */
  rest: FileNote[];
}

const PLACE = /^(?:(?:line \d+|item \d+|Bundle\.entry\[\d+\])(?:, |: ))+/;
const ELEMENT = String.raw`[A-Z]\w*(?:[.[][^\s:]*)?: `;
/** A reason may list findings, which each begin with their element, after notes of one sentence. */
const BETWEEN_CAUSES = new RegExp(
  String.raw`(?<=[.)]) (?=${ELEMENT}|And \d+ more\.$)|(?<=(?:is imported as \w+|gets another|from the guide)\.) `,
);
const PARTICULARS =
  /"(?:[^"\\]|\\.)*"|^.* and .*(?= both claim )|(?<=^The (?:CQL library|ModelInfo) ).*(?= has no url)|(?<=kept \().*(?=\)\.)|(?<!\S)\S*[/\\]\S*[^\s.,)]|(?<!\S)\S+\.cql\b|\b\d+(?:\.\d+)*\b/g;

const NEXT_STEPS: [cause: RegExp, step: string][] = [
  [/ both claim /, 'Remove one of the two, or give it another version.'],
  [/status is missing/, 'If that is not meant, give each file a status.'],
  [/is not a valid id/, 'To choose the id, use up to 64 letters, digits, "-" and ".".'],
  [
    new RegExp(`^${ELEMENT}`),
    'To mend it, edit the files. "canonry validate FILE" lists all that is wrong with one.',
  ],
];

const withoutParticulars = (text: string): string => text.replace(PARTICULARS, '…');

function partsOf({ file, reason }: FileNote): { place: string; note: FileNote; key: string }[] {
  const [place = ''] = PLACE.exec(reason) ?? [];
  return reason
    .slice(place.length)
    .split(BETWEEN_CAUSES)
    .map((part) => ({ place, note: { file, reason: part }, key: withoutParticulars(part) }));
}

const isTail = (key: string): boolean => key === 'And … more.';

/** Gathers the notes that many files share. A note with several causes counts for each. */
export function groupNotes(notes: readonly FileNote[]): GroupedNotes {
  const parted = notes.map(partsOf);
  const byCause = new Map<string, ReturnType<typeof partsOf>>();
  for (const parts of parted) {
    for (const part of new Map(parts.toReversed().map((it) => [it.key, it])).values()) {
      const alike = byCause.get(part.key) ?? [];
      byCause.set(part.key, alike);
      alike.push(part);
    }
  }
  for (const [key, { length }] of byCause)
    if (length <= EXAMPLES || isTail(key)) byCause.delete(key);

  const groups = [...byCause].map(([key, parts]) => {
    const wordings = new Set(parts.map(({ note }) => note.reason));
    const [cause = key] = wordings.size === 1 ? wordings : [];
    return {
      cause,
      notes: parts.map(({ place, note }) => ({ ...note, reason: place + note.reason })),
      nextStep: NEXT_STEPS.find(([pattern]) => pattern.test(cause))?.[1],
    };
  });
  const rest = parted.flatMap((parts) => {
    const left = parts.filter(({ key }) => !byCause.has(key));
    const [first] = left;
    if (first === undefined || isTail(first.key)) return [];
    const reason = first.place + left.map(({ note }) => note.reason).join(' ');
    return { file: first.note.file, reason };
  });
  return { groups: groups.sort((a, b) => b.notes.length - a.notes.length), rest };
}

/** What a note of a group says beyond the group's cause: its place, or its own particulars. */
export const detailOf = ({ cause }: NoteGroup, { reason }: FileNote): string =>
  reason.endsWith(cause) ? reason.slice(0, -cause.length).replace(/: $/, '') : reason;
