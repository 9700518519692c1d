import type { FhirRelease } from '../../api/artifact';
import { aboutQuestions, identityQuestions, type Habits } from './shared-questions';
import type { Answer, NewResource, Question, Template } from './template';

/** What the user has typed or chosen, by question. */
export type Typed = Record<string, string | undefined>;
/** What is wrong, by question. */
export type Faults = Record<string, string | undefined>;

export interface FormState {
  sections: { title: string; questions: Question[] }[];
  /** Those that are asked, in order. */
  questions: Question[];
  /** As the field shows it. */
  shown: (name: string) => string;
  answer: Answer;
}

export function formStateOf(
  type: string,
  template: Template,
  habits: Habits,
  typed: Typed,
): FormState {
  const all = [
    { title: 'About', questions: aboutQuestions(habits) },
    { title: 'Content', questions: template.questions },
    { title: 'Identity', questions: identityQuestions(type, template, habits) },
  ];
  const byName = new Map(all.flatMap((it) => it.questions).map((it) => [it.name, it]));
  function shown(name: string): string {
    const { initial, options = {} } = byName.get(name) ?? {};
    return typed[name] ?? initial?.(answer) ?? Object.keys(options)[0] ?? '';
  }
  function isAsked(name: string): boolean {
    const lacking = template.lacks?.[shown('fhir') as FhirRelease] ?? [];
    return !lacking.includes(name) && (byName.get(name)?.isAsked?.(answer) ?? true);
  }
  const answer: Answer = (name) => (isAsked(name) ? shown(name).trim() : '');
  const sections = all
    .map(({ title, questions }) => ({
      title,
      questions: questions.filter((it) => isAsked(it.name)),
    }))
    .filter(({ questions }) => questions.length > 0);
  return { sections, questions: sections.flatMap((it) => it.questions), shown, answer };
}

export function faultsOf({ questions, answer }: FormState): Faults {
  const faults = questions.map(({ name, isOptional, check }) => {
    const value = answer(name);
    if (value === '') return [name, isOptional ? undefined : 'Fill this in.'];
    return [name, check?.(value, answer)];
  });
  return Object.fromEntries(faults.filter(([, fault]) => fault !== undefined)) as Faults;
}

export function resourcesOf(
  template: Template,
  { answer }: FormState,
  today: string,
): [NewResource, ...NewResource[]] {
  const metadata = {
    url: answer('url'),
    version: answer('version'),
    name: answer('name'),
    title: answer('title'),
    status: 'draft',
    experimental: answer('experimental') === '' ? undefined : answer('experimental') === 'true',
    date: today,
    publisher: answer('publisher'),
    description: answer('description'),
  };
  return template.build(metadata, answer);
}

/** The question that a finding at `path`, such as `Library.name`, is about. */
export function questionAt({ questions }: FormState, path: string): Question | undefined {
  const inside = `${path.slice(path.indexOf('.') + 1)}.`;
  return questions.find(({ element }) => element && inside.startsWith(`${element}.`));
}
