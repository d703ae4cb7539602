/** Test options. `npm test` leaves these tests to `npm run test:slow`, and has a smaller one of each kind. */
export const SLOW = { tags: ['slow'] };

export const slowIf = (isSlow) => (isSlow ? SLOW : {});
