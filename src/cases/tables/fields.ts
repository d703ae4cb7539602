// Reads a case's [initial], [exact] and [perturbation], and the fields of `setState`.

import type { Equation } from '../../model/equations/equation.js';
import type { Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import {
  equationOf,
  layersOf,
  type Field,
  type FieldFunction,
  type Layered,
  type Perturbation,
  type Problem,
  type StateFields,
} from '../../model/problem.js';
import type { LayerName } from '../../model/state.js';
import { Archive } from '../arrays.js';
import { openFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import { Entry } from '../entry.js';
import type { Variable } from '../expression/compile.js';
import type { Scope } from '../expression/scope.js';
import { readNonNegative } from './values.js';

type Table = Partial<Record<string, Entry>>;

/** For each conserved field the names that it can be given under, the most exact first. */
export function spellingsOf({ fields, primitives, surface }: Equation): string[][] {
  return fields.map((name, k) => [
    ...new Set([name, primitives[k], ...(k === 0 && surface ? [surface] : [])]),
  ]);
}

export class FieldReader {
  private readonly spellings: string[][];
  /** The expressions that depend on t. */
  private readonly timed = { initial: [] as Entry[], exact: [] as Entry[] };

  constructor(
    private readonly equation: Equation,
    private readonly grid: Grid,
    private readonly scope: Scope,
    private readonly readFile: CaseOptions['readFile'],
  ) {
    this.spellings = spellingsOf(equation);
  }

  /** A file is opened only for what neither the override nor the case gives. Its `dye` comes with it. */
  initial(entry: Entry, override?: Entry): { fields: StateFields; archive?: Archive } {
    const dyeName = this.equation.hasMass ? ['dye'] : [];
    const table: Table = entry.table([...this.spellings.flat(), ...dyeName, 'file']);
    const overrides: Table = override?.table([...this.spellings.flat(), ...dyeName]) ?? {};
    if (table.file && this.spellings.every((names) => names.some((name) => table[name])))
      throw table.file.mistake('every field is written out, so this file would not be read');
    let archive: Archive | undefined;
    const fromFile = (names: string[]): [string, Field] => {
      if (!table.file) throw entry.mistake(`${names.join(' or ')} is missing`);
      archive ??= new Archive(openFile(table.file, this.readFile), table.file.text(), this.grid);
      // Beside eta an H may be the depth at rest, and beside p a rhoe the internal energy.
      const held = archive.names;
      for (const name of [...names.filter((exact) => held.includes(exact)), ...names]) {
        const field = archive.field(name);
        if (field) return [name, field];
      }
      throw new InputError(`no array ${names.join(' or ')}; it holds ${held.join(', ') || 'none'}`, {
        file: archive.file,
      });
    };
    const fields = this.spellings.map((names) => {
      const [replacement, written] = [this.oneOf(overrides, names), this.oneOf(table, names)];
      return replacement ?? written ?? fromFile(names);
    });
    const stored = this.equation.hasMass ? archive?.fitting('dye') : undefined;
    const dye = this.oneOf(overrides, dyeName) ?? this.oneOf(table, dyeName) ?? (stored && ['dye', stored]);
    if (dye) fields.push(dye);
    this.timed.initial = this.timedAmong(fields.map(([name]) => overrides[name] ?? table[name]));
    return { fields: Object.fromEntries(fields), archive };
  }

  exact(entry: Entry, initial: StateFields): StateFields | undefined {
    const { steady, ...table }: Table = entry.table([
      ...this.spellings.flat(),
      ...('dye' in initial ? ['dye'] : []),
      'steady',
    ]);
    const hasFields = Object.keys(table).length > 0;
    if (steady?.flag() && hasFields) throw steady.mistake('give either steady = true or the fields');
    if (steady && !hasFields) return steady.flag() ? initial : undefined;
    const fields = this.spellings.map((names) => {
      const field = this.oneOf(table, names);
      if (!field) throw entry.mistake(`${names.join(' or ')} is missing`);
      return field;
    });
    if (table.dye) fields.push(['dye', this.field(table.dye)]);
    this.timed.exact = this.timedAmong(Object.values(table));
    return Object.fromEntries(fields);
  }

  perturbation(entry: Entry): Perturbation {
    const { time, ...table }: Table = entry.table([...this.equation.fields, 'time']);
    if (!time) throw entry.mistake('time is missing');
    const fields = Object.entries(table).map(([name, value]): [string, Field] => [name, this.field(value!)]);
    if (fields.length === 0) throw entry.mistake(`give at least one of ${this.equation.fields.join(', ')}`);
    return { time: readNonNegative(time, this.scope), fields: Object.fromEntries(fields) };
  }

  /** Any of the fields, and of the run's `layers`. */
  changes(entry: Entry, layers: readonly LayerName[]): StateFields {
    const dye = entry.entries().get('dye');
    if (dye && this.equation.hasMass && !layers.includes('dye'))
      throw dye.mistake('the case has no dye; give one under [initial], such as dye = 0');
    const spellings = [...this.spellings, ...layers.map((name) => [name])];
    const table: Table = entry.table(spellings.flat());
    const fields = spellings.map((names) => this.oneOf(table, names)).filter((field) => field !== undefined);
    if (fields.length === 0) throw entry.mistake(`give at least one of ${spellings.flat().join(', ')}`);
    return Object.fromEntries(fields);
  }

  /** On the fields that have been read. */
  notes({ boundaries, sideFormulas = {} }: Pick<Problem, 'boundaries' | 'sideFormulas'>): string[] {
    const { initial, exact } = this.timed;
    const hasFixedSide = Object.values(boundaries).includes('fixed');
    const ofSides = Object.values(sideFormulas).flatMap((formulas) => Object.values(formulas));
    // An exact solution or a side's value may serve as the initial state too, unless a fixed side would have to follow it.
    const isMeant =
      (exact.length > 0 || ofSides.some((formula) => formula!.term.uses.has('t'))) && !hasFixedSide;
    const sides = hasFixedSide ? ', and a fixed boundary keeps that value for all time' : '';
    const remedy = this.equation.surface
      ? 'for a time-dependent boundary condition, write { kind = "level", value = "…" } under [boundary], or the kind discharge or open'
      : 'for a time-dependent boundary condition, write { kind = "inflow", u = "…" } under [boundary], or the kind pressure or open';
    return isMeant || !initial[0]
      ? []
      : [initial[0].mistake(`t is always 0 in [initial]${sides}; ${remedy}`).message];
  }

  private timedAmong(entries: readonly (Entry | undefined)[]): Entry[] {
    return entries.filter(
      (entry): entry is Entry =>
        typeof entry?.value === 'string' && this.scope.term(entry.value).uses.has('t'),
    );
  }

  private oneOf(table: Table, names: string[]): [string, Field] | undefined {
    const [name, second] = names.filter((candidate) => table[candidate]);
    if (second) throw table[second]!.mistake(`give either ${name} or ${second}, not both`);
    return name === undefined ? undefined : [name, this.field(table[name]!)];
  }

  private field(entry: Entry): Field {
    return readField(entry, this.grid, this.scope);
  }
}

export function changesReader(
  problem: Layered & Pick<Problem, 'grid'>,
  scope: Scope,
): Problem['readChanges'] {
  const reader = new FieldReader(equationOf(problem), problem.grid, scope, undefined);
  return (fields) => reader.changes(Entry.from(fields, { key: 'setState' }), layersOf(problem));
}

/** An expression of `variables`, a function, or one value per cell. */
export function readField(entry: Entry, { nx, ny }: Grid, scope: Scope, variables?: Variable[]): Field {
  const { value, location } = entry;
  if (typeof value === 'function') return { data: value as FieldFunction, location };
  if (!ArrayBuffer.isView(value) && !Array.isArray(value)) {
    const term = entry.blame(() => scope.term(entry.formula(), variables));
    return { data: scope.functionOf(term), uses: term.uses, location };
  }
  const data = value as ArrayLike<number>;
  if (data.length === nx * ny) return { data, location };
  throw entry.mistake(
    `the array has ${data.length} values, but the grid has ${nx} × ${ny} = ${nx * ny} cells`,
  );
}
