// Reads a case's [inlet], and the rain and the infiltration under its [physics].

import { extentOf } from '../../model/boundaries/feed.js';
import type { Drive } from '../../model/drive.js';
import { Graph, neededBy } from '../../model/expressions/graph.js';
import { Lowering } from '../../model/expressions/lowering.js';
import { centreX, centreY } from '../../model/grid.js';
import {
  LATERAL_KEYS,
  lateralLines,
  lateralsOf,
  MOST_LATERAL_LINES,
  seriesKey,
  type Lateral,
} from '../../model/laterals/lateral.js';
import { sharesAt, sharesWhere, withMaps } from '../../model/laterals/shares.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import { bedAt, equationOf, type Problem } from '../../model/problem.js';
import type { UserFormula } from '../../model/sources/user.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { checkDriveKeys, driveOf, readOfTime, SERIES_KEYS, type DriveReader } from './drives.js';
import { PHYSICS_KEYS } from './physics.js';
import { isZero } from './sources.js';
import { readFormula, readPair } from './values.js';

type Subject = Pick<Problem, 'equation' | 'grid' | 'bed'>;

function signalsOf({ term, location }: UserFormula): Drive[] {
  const graph = new Graph();
  const parts = neededBy(graph.nodes, [new Lowering(graph, []).lower(term)]);
  return parts
    .filter((id) => graph.nodes[id].op === 'signal')
    .map((id) => ({
      ...driveOf(graph, id, location),
      // One may fail where the formula does not use it.
      value: driveOf(graph, graph.apply('finite', id), location).value,
    }));
}

/** In metres a second. It is 3.6 m an hour, which is over eight times the heaviest hour of rain on record. */
const MOST_LIKELY_RATE = 1e-3;
const EARTHLY_GRAVITY = 9;

/** For a rate that was probably meant in other units. A formula of the place is looked at in the middle. */
export function notesOnRates(
  problem: Pick<Problem, 'laterals' | 'parameters' | 'grid' | 'bed' | 'endTime'>,
): string[] {
  const { grid, parameters, endTime } = problem;
  const [i, j] = [grid.nx >> 1, grid.ny >> 1];
  return lateralsOf(problem).flatMap(({ kind, rate, formula }) => {
    if (kind === 'inlet' || parameters.gravity < EARTHLY_GRAVITY) return [];
    const inMiddle = (time: number): number => {
      formula!.moveTo(centreX(grid, i), centreY(grid, j), bedAt(problem, i, j), time);
      return formula!.term.evaluate();
    };
    const { high } = extentOf({ value: formula ? inMiddle : rate.value, location: rate.location }, endTime);
    return high > MOST_LIKELY_RATE
      ? `${kind} reaches ${formatNumber(high, 3)}, which is a depth per second; divide millimetres an hour by 3.6e6, and metres an hour by 3600`
      : [];
  });
}

export class LateralReader {
  constructor(
    private readonly subject: Subject,
    private readonly scope: Scope,
    private readonly drives: DriveReader,
  ) {}

  /** Each of the tables of `physics` replaces what those before it give. */
  read(inlets: Entry | undefined, physics: readonly (Entry | undefined)[]): Pick<Problem, 'laterals'> {
    const tables = physics.map((table) => table?.table(PHYSICS_KEYS) ?? {});
    const laterals = [
      ...withMaps([...(inlets?.entries() ?? [])].map(([name, entry]) => this.inlet(name, entry))),
      ...LATERAL_KEYS.flatMap(
        (kind) =>
          tables.flatMap((table) => (table[kind] ? [this.overAll(kind, table[kind])] : [])).at(-1) ?? [],
      ),
    ];
    const lines = lateralLines({ laterals });
    if (lines.length > MOST_LATERAL_LINES)
      throw new InputError(
        `the inlets and the rain follow ${lines.length} values in time, and the limit is ${MOST_LATERAL_LINES}`,
        lines.at(-1)!.drive.location,
      );
    return laterals.length > 0 ? { laterals } : {};
  }

  private checkEquation(entry: Entry, what: string): void {
    if (!equationOf(this.subject).surface)
      throw entry.mistake(`only shallow water has ${what}; write a source of mass under [source]`);
  }

  private overAll(kind: (typeof LATERAL_KEYS)[number], entry: Entry): Lateral | undefined {
    this.checkEquation(entry, kind);
    const { nx, ny } = this.subject.grid;
    const everywhere = {
      kind,
      name: kind,
      columns: { first: 0, end: nx },
      rows: { first: 0, end: ny },
      peak: 1,
    };
    const formula = entry.value instanceof Map ? undefined : readFormula(entry, this.scope);
    const isUniform = [...(formula?.term.uses ?? [])].every((name) => name === 't');
    if (formula && !this.drives.optionFor(kind)) {
      if (isZero(formula.term)) return undefined;
      const rate = { value: (): number => 1, location: entry.location };
      if (!isUniform) return { ...everywhere, rate, formula, signals: signalsOf(formula) };
    }
    const keys = formula ? { value: isUniform ? entry : undefined } : entry.table(SERIES_KEYS);
    if (!formula && !('file' in keys)) throw entry.mistake('file is missing');
    const rate = this.drives.read(kind, 'rain', entry, keys);
    const given =
      typeof rate.value === 'object'
        ? Array.from(rate.value.values)
        : formula!.term.uses.size === 0
          ? [rate.value(0)]
          : [];
    const negative = given.find((value) => value < 0);
    if (negative === undefined) return { ...everywhere, rate };
    throw entry.mistake(
      `must not be negative, but is ${formatNumber(negative)}; a loss of water is a positive infiltration`,
    );
  }

  private inlet(name: string, entry: Entry): Lateral {
    const { subject, scope } = this;
    this.checkEquation(entry, 'inlets');
    if (!(entry.value instanceof Map))
      throw entry.mistake('each inlet has a name and a table of its own, such as [inlet.river]');
    const { where, at, discharge, dye, ...ofFile } = entry.table([
      'where',
      'at',
      'discharge',
      'dye',
      ...SERIES_KEYS,
    ]);
    if (Boolean(where) === Boolean(at)) throw entry.mistake('give either where or at');
    const keys = { ...ofFile, value: discharge };
    checkDriveKeys(entry, keys, 'discharge');
    if (!discharge && !ofFile.file)
      throw entry.mistake('an inlet needs its volume per time: write discharge = …, or file = "….csv"');
    const shares = where
      ? sharesWhere(subject, readFormula(where, scope, ['x', 'y', 'b']))
      : sharesAt(subject.grid, readPair(at!, scope));
    if (!shares) throw at!.mistake('the point lies outside the domain');
    const identity = { kind: 'inlet', name } as const;
    return {
      ...identity,
      ...shares,
      rate: this.drives.read(seriesKey(identity), 'inflow', entry, keys),
      dye: dye && readOfTime(dye, scope),
    };
  }
}
