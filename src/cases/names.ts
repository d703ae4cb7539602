/** The candidate that is spelled like `name`, or else the only one that differs from it just in case. */
export function matchName<T extends string>(name: string, candidates: readonly T[]): T | undefined {
  const matches = candidates.filter((candidate) => candidate.toLowerCase() === name.toLowerCase());
  return matches.find((candidate) => candidate === name) ?? (matches.length === 1 ? matches[0] : undefined);
}
