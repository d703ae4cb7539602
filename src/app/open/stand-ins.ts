// A checkpoint holds what its run made of each data file, and not the file itself.
// That can stand in for the file only while the case would still make the same of it.

import type { CaseSource } from '../../cases/built-in.js';
import type { CaseOptions } from '../../cases/definition.js';
import { SERIES_KEYS } from '../../cases/tables/drives.js';
import { unitOfGravity } from '../../io/rasters/units.js';
import { SIDES } from '../../model/boundaries/kinds.js';
import { fileKey, type Files } from './files.js';
import { isSame, keysOf, Lines, valueAt } from './lines.js';

interface Chosen {
  readonly source: CaseSource;
  readonly options: CaseOptions;
}

export interface StandIn {
  readonly kind: Kind;
  /** The paths that it stands in for. */
  readonly paths: readonly string[];
  /** All that went into it, besides the files. */
  readonly basis: unknown;
  readonly arrays: CaseOptions;
}

/** For each kind, its options. Series go together, since those with dates are put on one clock. */
const OPTIONS = {
  bed: ['bed', 'extent', 'georeference'],
  initial: ['initial'],
  roughness: ['roughness'],
  series: ['series'],
  outline: ['outline'],
} as const;
type Kind = keyof typeof OPTIONS;

function inputsOf({ source, options }: Chosen): Record<Kind, Pick<StandIn, 'paths' | 'basis'>> {
  const lines = new Lines(source, options.parameters);
  const physics = (key: string): unknown => valueAt(options.physics, key) ?? lines.at('physics', key);
  const pathOf = (table: unknown): unknown => valueAt(table, 'file');
  const input = (tables: unknown[], ...more: unknown[]): Pick<StandIn, 'paths' | 'basis'> => ({
    paths: tables.map(pathOf).filter((path) => typeof path === 'string'),
    basis: lines.meaningOf([tables, more]),
  });
  const cells = options.cells ?? lines.at('cells');
  // Without a domain, the bed's raster places the grid.
  const grid = [Array.isArray(cells) ? cells : [cells, cells], lines.at('domain') ?? pathOf(lines.at('bed'))];
  const unit = unitOfGravity(Number(lines.definitionOf('gravity') ?? 9.81));
  const initial = { file: pathOf(lines.at('initial')) };
  const written = keysOf(lines.at('initial')).filter((name) => name.toLowerCase() !== 'dye');
  const series = (name: string, table: unknown): object[] =>
    pathOf(table)
      ? [{ name, ...Object.fromEntries(['kind', ...SERIES_KEYS].map((key) => [key, valueAt(table, key)])) }]
      : [];
  const driven = [
    ...SIDES.flatMap((side) => series(side, lines.at('boundary', side) ?? lines.at('boundary', 'all'))),
    ...['rain', 'infiltration'].flatMap((key) => series(key, physics(key))),
    ...keysOf(lines.at('inlet')).flatMap((name) => series(`inlet.${name}`, lines.at('inlet', name))),
  ];
  return {
    bed: input([lines.at('bed') ?? initial], grid, unit),
    initial: input([initial], grid, written),
    roughness: input([physics('manning')], grid, unit),
    series: input(driven),
    outline: input([{ file: pathOf(lines.at('solid')) }]),
  };
}

/** Parts a checkpoint's options into its arrays and the rest. */
export function splitOptions(options: CaseOptions): { arrays: CaseOptions; choices: CaseOptions } {
  const keys: string[] = Object.values(OPTIONS).flat();
  const those = (areArrays: boolean): CaseOptions =>
    Object.fromEntries(Object.entries(options).filter(([key]) => keys.includes(key) === areArrays));
  return { arrays: those(true), choices: those(false) };
}

export function standInsFor(chosen: Chosen, arrays: CaseOptions): StandIn[] {
  const inputs = inputsOf(chosen);
  const isHeld = (value: object = {}): boolean => ArrayBuffer.isView(value) || Object.keys(value).length > 0;
  return (Object.keys(OPTIONS) as Kind[])
    .filter((kind) => isHeld(arrays[kind] as object))
    .map((kind) => ({
      kind,
      ...inputs[kind],
      arrays: Object.fromEntries(OPTIONS[kind].map((key) => [key, arrays[key]])),
    }));
}

/** Those that still hold. */
export function standInsOf(config: Chosen & { standIns?: readonly StandIn[] }): StandIn[] {
  if (!config.standIns) return [];
  const inputs = inputsOf(config);
  const writesDye = new Lines(config.source).at('initial', 'dye') !== undefined;
  const withoutDye = ({ initial }: CaseOptions): CaseOptions => ({
    initial: Object.fromEntries(Object.entries(initial!).filter(([name]) => name !== 'dye')),
  });
  return config.standIns
    .filter(({ kind, basis }) => isSame(basis, inputs[kind].basis))
    .map((held) =>
      held.kind === 'initial' && writesDye ? { ...held, arrays: withoutDye(held.arrays) } : held,
    );
}

export function isReplacedBy(files: Files, { paths }: StandIn): boolean {
  return paths.some((path) => files.has(fileKey(path)));
}
