/** Each backend, in each precision that it has of its own. */
export const ENGINES = [
  ['reference', 'double'],
  ['cpu', 'double'],
  ['cpu', 'single'],
  ['gpu', 'single'],
  ['gpu', 'extended'],
];
