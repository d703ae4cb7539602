// The gallery's groups and its search.

import type { Problem } from '../../model/problem.js';

export type Listed = Pick<Problem, 'name' | 'title' | 'description' | 'equation' | 'guide'>;

/** Without accents, capitals or punctuation, so that "benard" finds "Rayleigh–Bénard". */
function plain(text: string): string {
  const letters = text.normalize('NFD').replace(/\p{M}|['’]/gu, '');
  return letters
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

function subjectOf({ guide, equation }: Listed): string {
  return guide?.subject ?? equation[0].toUpperCase() + equation.slice(1).replaceAll('-', ' ');
}

/** The first case's subject comes first, and the others follow by name. */
export function bySubject<T extends Listed>(cases: readonly T[]): [string, T[]][] {
  const subjects = [...new Set(cases.map(subjectOf))];
  const ordered = [...subjects.slice(0, 1), ...subjects.slice(1).sort()];
  return ordered.map((subject) => [subject, cases.filter((each) => subjectOf(each) === subject)]);
}

/** The cases that hold every word. Those with all the words in their name or title come first, after one of that very name. */
export function findCases<T extends Listed>(cases: readonly T[], query: string): T[] {
  const wanted = plain(query);
  const holdsAll = (...texts: string[]): boolean =>
    wanted.split(' ').every((word) => plain(texts.join(' ')).includes(word));
  const rank = ({ name, title }: T): number => (plain(name) === wanted ? 0 : holdsAll(name, title) ? 1 : 2);
  return cases
    .filter((each) => holdsAll(each.name, each.title, each.description, subjectOf(each), each.equation))
    .sort((a, b) => rank(a) - rank(b));
}
