import type { DataFile } from '../io/data-file.js';
import type { BoundaryKind, Side } from '../model/boundaries/kinds.js';
import type { CoefficientName } from '../model/coefficients.js';
import type { Series } from '../model/drive.js';
import type { EquationName } from '../model/equations/index.js';
import type { Georeference } from '../model/georeference.js';
import type { Geometry } from '../model/grid.js';
import type { FieldData } from '../model/problem.js';
import type { Integrator, SchemeName } from '../model/schemes.js';
import type { ForceName } from '../model/sources/user.js';

/** A number, or an expression of the parameters. */
export type Formula = number | string;

/** A formula, a function of (x, y, b, t), or one value per cell with row 0 at the lowest y. */
export type FieldInput = Formula | FieldData;

/** A table of times and values. */
export interface SeriesFile {
  file: string;
  /** Its columns, by heading or counted from 1, and the factors for its values and its times. */
  column?: string | number;
  time_column?: string | number;
  scale?: Formula;
  time_scale?: Formula;
}

/** A side that follows a formula of t, a function of the time, or a CSV file. */
export interface TimeDependentBoundary extends Partial<SeriesFile> {
  kind: 'level' | 'discharge' | 'open' | 'slope';
  value?: Formula | ((time: number) => number);
  /** Of the water that comes in: a formula of x, y and t. */
  dye?: Formula;
}

/** Water that comes in over an area, or at a point. */
export interface Inlet extends Partial<SeriesFile> {
  /** An expression of x, y and b that is true inside. */
  where?: Formula;
  at?: readonly [x: Formula, y: Formula];
  /** A volume per time, as a formula of t or a function. A negative one drains. */
  discharge?: Formula | ((time: number) => number);
  dye?: Formula | ((time: number) => number);
}

/** A side of a gas or of acoustics. Each value is a formula of x, y and t. */
export interface BoundaryWithValues extends Partial<
  Record<'rho' | 'u' | 'v' | 'p' | 'temperature' | 'speed' | 'value' | 'where' | 'dye', Formula>
> {
  kind: 'wall' | 'no-slip' | 'inflow' | 'pressure' | 'open';
}

export interface PublishedResult {
  source: string;
  /** The parameters that the source used. With other values the result is not marked. */
  holds_for?: Record<string, Formula>;
  growth_rate?: Formula;
  /** It may depend on t. */
  value?: Formula;
  points?: readonly (readonly [time: Formula, value: Formula])[];
}

/** The structure of a case file. In JavaScript its fields may also be functions and typed arrays. */
export interface CaseDefinition {
  title?: string;
  description?: string;
  equation: EquationName;
  scheme?: SchemeName;
  integrator?: Integrator;
  cfl?: Formula;
  dt?: Formula;
  /** Without one, the extent of the bed's raster. Without `cells` too, its cells. */
  domain?: { x: readonly [Formula, Formula]; y: readonly [Formula, Formula] };
  cells?: Formula | readonly [Formula, Formula];
  /** If axisymmetric, x runs along the axis and y is the radius. */
  geometry?: Geometry;
  end_time: Formula;
  main_field?: string;
  parameters?: Record<string, Formula>;
  define?: Record<string, Formula>;
  /** The accelerations, `coriolis` and `cooling` may be expressions of the place and the time, and `cooling` of the fields too. */
  physics?: Partial<Record<Exclude<CoefficientName, 'manning'> | 'prandtl' | ForceName, Formula>> & {
    /** It may be an expression of x, y and b, or a raster. */
    manning?: Formula | { file: string; nodata?: Formula; scale?: Formula; variable?: string };
    /** Depths per time, which may depend on x, y, b and t. */
    rain?: Formula | SeriesFile;
    infiltration?: Formula | SeriesFile;
  };
  inlet?: Record<string, Inlet>;
  /** Added to the rate of change of each conserved field: an expression of the place, the time and the fields. */
  source?: Record<string, Formula>;
  bed?: { b: FieldInput } | { file: string; nodata?: Formula; scale?: Formula; variable?: string };
  /** Bodies in a gas or in acoustics. All that are given count. */
  solid?: {
    /** An expression of x and y that is true inside. */
    where?: Formula;
    polygons?: readonly (readonly (readonly [x: Formula, y: Formula])[])[];
    /** Polygons that are cut out of `where` and `file`. */
    erased?: readonly (readonly (readonly [x: Formula, y: Formula])[])[];
    /** The coordinates of an airfoil or another outline. They are scaled, turned nose up by `angle` degrees, and shifted. */
    file?: string;
    scale?: Formula;
    angle?: Formula;
    shift?: readonly [Formula, Formula];
    /** By default a body slips only if there is no viscosity. */
    slip?: boolean;
  };
  initial: Record<string, FieldInput>;
  boundary?: Partial<Record<Side | 'all', BoundaryKind | TimeDependentBoundary | BoundaryWithValues>>;
  exact?: { steady: boolean } | Record<string, FieldInput>;
  perturbation?: { time: Formula } & Record<string, FieldInput>;
  /** Your own fields: expressions of x, y, b, t, the built-in fields and those above. */
  field?: Record<string, Formula>;
  /** Fields that are gathered over time, such as `mean(u, 10)`: `greatest`, `least`, `mean`, `first` or `duration`. */
  statistic?: Record<string, string>;
  monitor?: Record<string, Formula>;
  /** For the app: its group in the gallery, a text for its help, the ends of its sliders by parameter, and published results by monitor. */
  subject?: string;
  look_for?: string;
  range?: Record<string, readonly [Formula, Formula]>;
  published?: Record<string, PublishedResult>;
}

/** Changes to a case. Each replaces what the case says. */
export interface CaseOptions {
  /** `[nx, ny]`, or one number for both. */
  cells?: number | readonly [number, number];
  /** Brings its default integrator and cfl, unless the case sets its own. */
  scheme?: SchemeName;
  integrator?: Integrator;
  cfl?: number;
  /** Whether `gf4` takes longer steps in slow flow, where that is safe. By default it does unless a `cfl` is given. */
  longerSteps?: boolean;
  /** A fixed time step. */
  dt?: number;
  /** `false` lets an automatic step be longer than 0.05/|coriolis|. */
  coriolisLimit?: boolean;
  endTime?: number;
  /** With `bed`, stands in for the raster of a case that has no domain. */
  extent?: CaseDefinition['domain'];
  /** With `bed`, stands in for the raster's coordinate system: the `georeference` of an earlier problem. */
  georeference?: Georeference;
  parameters?: Record<string, Formula>;
  physics?: Partial<Record<keyof NonNullable<CaseDefinition['physics']>, Formula>>;
  /** Replaces the value or the file of a time-dependent boundary. */
  series?: Partial<Record<Side | 'rain' | 'infiltration' | `inlet.${string}`, Series>>;
  /** Stands in for the raster that `manning` names: one value per cell. */
  roughness?: ArrayLike<number>;
  /** Stands in for the file that [solid] names: polygons, each a list of points. */
  outline?: readonly (readonly (readonly [x: number, y: number])[])[];
  /** Replaces the fields that it names, and keeps the others. */
  initial?: Record<string, FieldInput>;
  bed?: FieldInput;
  /** Gives the contents of a raster, archive, series or outline that the case names. It is also asked for a raster's sidecars, and may throw. */
  readFile?: (path: string) => DataFile;
}
