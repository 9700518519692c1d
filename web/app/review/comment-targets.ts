import { elementInWords } from '../ui/format-text';

export interface Lines {
  attachment: number;
  first: number;
  last: number;
}

export const targetOf = ({ attachment, first, last }: Lines): string =>
  `#Library.content[${attachment}]:${first}-${last}`;

export function linesIn(target: string | undefined): Lines | undefined {
  const [, attachment = '0', first, last = first] =
    /^#Library\.content(?:\[(\d+)\])?:(\d+)(?:-(\d+))?$/.exec(target ?? '') ?? [];
  return first === undefined
    ? undefined
    : { attachment: Number(attachment), first: Number(first), last: Number(last) };
}

export function targetInWords(target: string): string {
  const lines = linesIn(target);
  if (lines === undefined) return target.startsWith('#') ? elementInWords(target) : target;
  return lines.first === lines.last ? `line ${lines.first}` : `lines ${lines.first}–${lines.last}`;
}
