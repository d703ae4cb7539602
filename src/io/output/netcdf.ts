// A whole run as one NetCDF file, by the CF conventions.

import { version } from '../../../package.json' with { type: 'json' };
import { hasWeights } from '../../model/geometry/weights.js';
import { cellCentres } from '../../model/grid.js';
import { cellVolumes, volumeName } from '../../model/observing/fluid.js';
import { historyColumns } from '../../model/observing/history.js';
import { usualFields } from '../../model/observing/saved-fields.js';
import { bedAt, type Problem } from '../../model/problem.js';
import type { Clock, Snapshot } from '../../model/state.js';
import { LONGER_AT_REST } from '../../model/stepping/longer-steps.js';
import type { Chunks } from '../numpy/npz.js';
import { fieldLabel } from '../pictures/labels.js';
import { chunksOf, type FieldFile, type Piece } from '../pieces.js';
import {
  layoutOf,
  NUMBER_BYTES,
  numberBytes,
  type Attributes,
  type Layout,
  type Variable,
} from './classic-netcdf.js';
import { gridMappingOf, isGeographic } from './systems.js';
import { gridOnMap, mapUnitOf, unitOf } from './units.js';

export interface Extent {
  readonly frames: number;
  /** Of the history. */
  readonly rows: number;
  readonly rowCapacity: number;
}

type History = readonly (readonly number[])[];

/** Readers give these a meaning too. */
const OTHER_CF_ATTRIBUTES = ['comment', 'coordinates', 'history', 'institution', 'references', 'featureType'];
/** The format allows 256 bytes. */
const LONGEST_NAME = 200;

/** Gives each name once, in letters that every reader accepts. A later one gives way. */
function namer(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    let name = wanted.replace(/\W/g, '_').slice(0, LONGEST_NAME);
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  };
}

/** Nothing in them depends on when, where or in how many parts the run was made. */
function globalAttributes(problem: Problem, caseText: string): Attributes {
  const { title, description, name, equation, geometry, scheme, integrator, cfl, dt } = problem;
  const physics = [
    ...Object.entries(problem.physicsOverrides ?? {}),
    ...Object.entries({ ...problem.physics, ...problem.forces }).filter(([, value]) => value !== 0),
  ];
  const own = {
    Conventions: 'CF-1.8',
    title,
    comment: description,
    source: `Cornerflux ${version}`,
    case: name,
    case_text: caseText,
    equation,
    geometry,
    scheme,
    integrator,
    ...(dt === undefined ? { cfl } : { dt }),
    ...(problem.longerSteps && { cfl_at_rest: cfl * LONGER_AT_REST }),
    ...Object.fromEntries(physics.map(([key, value]) => [`physics_${key}`, value])),
  };
  const named = namer();
  const taken = [...new Set([...Object.keys(own), ...OTHER_CF_ATTRIBUTES])].map(named);
  const parameters = Object.entries(problem.parameters).map(([key, value]): [string, number] => [
    named(taken.includes(key) || key.startsWith('_') ? `parameter_${key}` : key),
    value,
  ]);
  return { ...own, ...Object.fromEntries(parameters) };
}

export class RunFile {
  private readonly time: string;
  private readonly rowTime: string;
  private readonly attributes: Attributes;
  /** By field. */
  private readonly fields: Map<string, Variable>;
  private readonly clock: Variable[];
  /** Each gives its numbers row by row. */
  private readonly fixed: (Variable & { rows(): Iterable<ArrayLike<number>> })[] = [];
  private readonly columns: Variable[];

  constructor(
    private readonly problem: Problem,
    caseText: string,
    fields: readonly string[] = usualFields(problem),
  ) {
    const named = namer();
    const names = fields.map(named);
    const [time, step, mappingName] = ['time', 'step', 'crs'].map(named);
    const mapping = gridMappingOf(problem.georeference);
    const onGrid = { _FillValue: NaN, grid_mapping: mapping && mappingName };
    const variables = fields.map((field, n): [string, Variable] => [
      field,
      {
        name: names[n],
        dimensions: [time, 'y', 'x'],
        attributes: { long_name: fieldLabel(problem, field), units: unitOf(problem, field), ...onGrid },
      },
    ]);
    const units = unitOf(problem, 't');
    this.time = time;
    this.attributes = globalAttributes(problem, caseText);
    this.fields = new Map(variables);
    this.clock = [
      { name: time, dimensions: [time], attributes: { long_name: 'time', axis: 'T', units } },
      { name: step, dimensions: [time], attributes: { long_name: 'number of steps' } },
    ];
    const bed = problem.bed && this.fields.get('b');
    if (bed) {
      this.fields.delete('b');
      this.addMap(bed, (j) => Float64Array.from({ length: problem.grid.nx }, (_, i) => bedAt(problem, i, j)));
    }
    if (hasWeights(problem))
      this.addMap({ name: named(volumeName(problem)), attributes: { long_name: 'cell volume' } }, (j) =>
        cellVolumes(problem, { first: j, end: j + 1 }),
      );
    this.addAxes();
    if (mapping)
      this.fixed.push({ name: mappingName, dimensions: [], attributes: mapping, rows: () => [[0]] });
    this.rowTime = named('history_time');
    this.columns = historyColumns(problem).map((column, n) => ({
      name: n === 0 ? this.rowTime : named(`history_${column}`),
      dimensions: [this.rowTime],
      attributes: { long_name: column, ...(n === 0 ? { units } : { _FillValue: NaN }) },
    }));
  }

  /** The format has one unlimited dimension, so the history grows into room that is kept for it before the frames. */
  layout({ frames, rows, rowCapacity }: Extent): Layout {
    const { nx, ny } = this.problem.grid;
    const columns = this.columns.map((column) => ({ ...column, capacity: rowCapacity }));
    return layoutOf({
      dimensions: [
        [this.time, frames],
        [this.rowTime, rows],
        ['y', ny],
        ['x', nx],
      ],
      attributes: this.attributes,
      // ParaView shows those that have the dimensions of the first.
      variables: [...this.fields.values(), ...this.clock, ...this.fixed, ...columns],
    });
  }

  /** All that comes before the frames. */
  *start(extent: Extent, history: History): Chunks {
    yield this.layout(extent).header;
    for (const variable of this.fixed) for (const row of variable.rows()) yield numberBytes(row);
    for (const [, bytes] of this.rows(this.layout(extent), history, 0, extent.rowCapacity)) yield bytes;
  }

  /** The history from row `first` up to `end`, with zeros after its last row. */
  *rows({ offsets }: Layout, history: History, first: number, end: number): Iterable<Piece> {
    for (const [n, { name }] of this.columns.entries()) {
      const values = Float64Array.from({ length: end - first }, (_, k) => history[first + k]?.[n] ?? 0);
      yield [offsets.get(name)! + first * NUMBER_BYTES, numberBytes(values)];
    }
  }

  frame({ offsets, recordBytes }: Layout, index: number, { time, steps }: Clock): FieldFile {
    const { fields, clock } = this;
    const { nx, ny } = this.problem.grid;
    const offsetOf = ({ name }: Variable): number => offsets.get(name)! + index * recordBytes;
    return {
      fields: [...fields.keys()],
      *piecesOf({ first, end }, valuesOf): Iterable<Piece> {
        for (const [field, variable] of fields)
          yield [offsetOf(variable) + first * nx * NUMBER_BYTES, numberBytes(valuesOf(field))];
        if (end === ny) yield [offsetOf(clock[0]), numberBytes([time, steps])];
      },
    };
  }

  private addMap(variable: Omit<Variable, 'dimensions'>, rowAt: (j: number) => Float64Array): void {
    const { ny } = this.problem.grid;
    function* rows(): Iterable<Float64Array> {
      for (let j = 0; j < ny; j++) yield rowAt(j);
    }
    this.fixed.push({ ...variable, dimensions: ['y', 'x'], rows });
  }

  /** They have no `axis`, which ParaView would take for longitude and latitude. */
  private addAxes(): void {
    const { problem } = this;
    for (const [axis, angle, direction] of [
      ['x', 'longitude', 'east'],
      ['y', 'latitude', 'north'],
    ] as const) {
      const attributes = isGeographic(problem.georeference)
        ? { standard_name: angle, units: `degrees_${direction}` }
        : { standard_name: `projection_${axis}_coordinate`, units: mapUnitOf(problem) };
      this.fixed.push({
        name: axis,
        dimensions: [axis],
        attributes: { long_name: axis, ...attributes },
        rows: () => [cellCentres(gridOnMap(problem))[axis]],
      });
    }
  }
}

/** A file of one frame. */
export function* snapshotToNetCdf(
  problem: Problem,
  snapshot: Snapshot,
  caseText: string,
  history: History,
): Chunks {
  const file = new RunFile(problem, caseText);
  const extent = { frames: 1, rows: history.length, rowCapacity: history.length };
  yield* file.start(extent, history);
  yield* chunksOf(file.frame(file.layout(extent), 0, snapshot), problem, snapshot);
}
