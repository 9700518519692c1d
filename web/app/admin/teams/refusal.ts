import { LABELS, type TeamSettings } from './team-query';

const PLACE = new RegExp(`(?<=^|\\. )(name|${Object.keys(LABELS).join('|')})(?:\\.(\\d+))?: `, 'g');

/** The server names a fault as `prefixes.1`. The form knows it by its label and by what was typed. */
export function inWordsOfForm(message: string, sent: TeamSettings): string {
  return message.replace(PLACE, (_, name: keyof TeamSettings | 'name', index?: string) => {
    if (name === 'name') return 'Name: ';
    const item = index === undefined ? undefined : [sent[name]].flat()[Number(index)];
    return item === undefined ? `${LABELS[name]}: ` : `${LABELS[name]}, "${item}": `;
  });
}
