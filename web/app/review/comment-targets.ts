import { elementInWords } from '../ui/format-text';

/** A range of lines in one of the attachments under `content`. */
export interface Lines {
  attachment: number;
  first: number;
  last: number;
}

export const targetOf = (resourceType: string, { attachment, first, last }: Lines): string =>
  `#${resourceType}.content[${attachment}]:${first}-${last}`;

export function linesIn(target: string | undefined): Lines | undefined {
  const [, attachment = '0', first, last = first] =
    /^#\w+\.content(?:\[(\d+)\])?:(\d+)(?:-(\d+))?$/.exec(target ?? '') ?? [];
  return first === undefined
    ? undefined
    : { attachment: Number(attachment), first: Number(first), last: Number(last) };
}

export function targetInWords(target: string): string {
  const lines = linesIn(target);
  if (lines === undefined) return target.startsWith('#') ? elementInWords(target) : target;
  return lines.first === lines.last ? `line ${lines.first}` : `lines ${lines.first}–${lines.last}`;
}
