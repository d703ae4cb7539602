/** Test options. `npm test` leaves these tests to `npm run test:slow`, and has a smaller one of each kind. */
export const SLOW = { tags: ['slow'] };

export const slowIf = (isSlow) => (isSlow ? SLOW : {});

/** Like `api.each(rows)`, for `test` or `describe`, with the rows that `isSlow` picks tagged as slow. */
export const eachOf = (api, rows, isSlow) => (name, body) => {
  for (const row of rows) api.each([row])(name, slowIf(isSlow(...[row].flat())), body);
};

export const isGpu = (backend) => backend === 'gpu';
