export type CsvValue = string | number | undefined;

function csvCell(value: CsvValue): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

type Rows = readonly (readonly CsvValue[])[];

export function csvLines(rows: Rows): string {
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}

export function toCsv(columns: readonly string[], rows: Rows): string {
  return csvLines([columns, ...rows]);
}
