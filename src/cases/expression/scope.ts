import { InputError } from '../../model/messages/errors.js';
import { quote, unknownName } from '../../model/messages/wording.js';
import type { FieldFunction } from '../../model/problem.js';
import { matchName } from '../names.js';
import {
  compile,
  constant,
  input,
  VARIABLES,
  type CompiledTerm,
  type Resolver,
  type Variable,
} from './compile.js';
import { parseExpression, type Expression } from './parse.js';

const ROOT = '';

/** Names from outside a scope, such as the fields. */
interface Others {
  readonly names: readonly string[];
  readonly resolve: (name: string) => CompiledTerm;
  readonly onHidden?: (name: string) => void;
  readonly onMatch?: (written: string, meant: string) => void;
}

const NO_OTHERS: Others = { names: [], resolve: () => constant(NaN) };

/** A scope cannot read the fields, and knows their names only to say so. */
export interface FieldNames {
  readonly builtIn: readonly string[];
  readonly user: readonly string[];
}

/** The names that a case's expressions can use: pi, the variables, its parameters and its helpers. */
export class Scope {
  /** Undefined for a name that is declared, and defined further down. */
  private readonly terms = new Map<string, CompiledTerm | undefined>([['pi', constant(Math.PI)]]);
  /** The names that each name's expression reads. Under `ROOT` are those that the case's other keys read. */
  private readonly reads = new Map<string, Set<string>>();
  /** The spelling that each misspelled name stands for, found once. */
  private readonly spellings = new Map<string, string | undefined>();
  private readonly point = new Float64Array(VARIABLES.length).fill(NaN);
  /** Count the changes of the point, and of its y or t, so that helpers know when their value is stale. */
  private readonly changes = { point: 0, row: 0 };

  constructor(
    private readonly variables: readonly Variable[],
    private readonly fields: FieldNames = { builtIn: [], user: [] },
  ) {
    for (const name of variables) this.terms.set(name, input(name, this.point, VARIABLES.indexOf(name)));
  }

  /** Names are declared before any is defined, so that a later `R` is never taken for an earlier `r`. */
  declare(name: string): void {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new InputError('a name must be letters, digits and underscores, and not start with a digit');
    }
    if (this.terms.has(name)) throw new InputError(`the name ${quote(name)} is already taken`);
    this.terms.set(name, undefined);
  }

  /** A helper is worked out once per point, or once per row if it can be. */
  define(name: string, value: string | number): void {
    const term = this.term(value, this.variables, name);
    const level = term.uses.has('x') || term.uses.has('b') ? 'point' : 'row';
    let [seen, cached] = [-1, NaN];
    const evaluate = (): number => {
      if (seen !== this.changes[level]) {
        cached = term.evaluate();
        seen = this.changes[level];
      }
      return cached;
    };
    this.terms.set(name, { ...term, evaluate, depth: term.depth + 1 });
  }

  isUsed(name: string): boolean {
    return [...this.reads.values()].some((names) => names.has(name));
  }

  /** The names that have an effect: those of `known`, and all that they or the case's keys read, however indirectly. */
  effective(known: readonly string[]): Set<string> {
    const found = new Set([ROOT, ...known]);
    for (const name of found) for (const read of this.reads.get(name) ?? []) found.add(read);
    found.delete(ROOT);
    return found;
  }

  /** `reader` is the parameter whose value this is. */
  number(value: string | number, reader = ROOT): number {
    return this.term(value, [], reader).evaluate();
  }

  /** Whether the case itself has a parameter or a helper of this name. */
  has(name: string): boolean {
    return this.terms.has(name) && !(VARIABLES as readonly string[]).includes(name);
  }

  readonly moveTo = (x: number, y: number, b: number, t: number): void => {
    const { point, changes } = this;
    const isNewRow = y !== point[1] || t !== point[3];
    if (isNewRow) changes.row++;
    if (isNewRow || x !== point[0] || b !== point[2]) changes.point++;
    point[0] = x;
    point[1] = y;
    point[2] = b;
    point[3] = t;
  };

  field(value: string | number, allowed = this.variables): FieldFunction {
    return this.functionOf(this.term(value, allowed));
  }

  functionOf({ evaluate }: CompiledTerm): FieldFunction {
    return (x, y, b, t) => {
      this.moveTo(x, y, b, t);
      return evaluate();
    };
  }

  /** An expression of the variables alone. */
  term(value: string | number, allowed = this.variables, reader = ROOT): CompiledTerm {
    if (typeof value === 'number') return constant(value);
    const term = compile(parseExpression(value), { name: (name) => this.resolve(name, reader) });
    const forbidden = [...term.uses].find((variable) => !allowed.includes(variable as Variable));
    if (forbidden) throw new InputError(`this value cannot depend on ${forbidden}`);
    return term;
  }

  termNamed(name: string): CompiledTerm {
    return this.resolve(name, ROOT);
  }

  /** An expression that may also use `others`, which give way to the scope's own names. */
  termOf(expression: Expression, others = NO_OTHERS, call?: Resolver['call']): CompiledTerm {
    const name = (written: string): CompiledTerm => {
      const known = [...new Set([...this.terms.keys(), ...others.names])];
      const meant = matchName(written, known);
      if (meant === undefined) throw new InputError(unknownName('name', written, known));
      others.onMatch?.(written, meant);
      if (!this.terms.has(meant)) return others.resolve(meant);
      if (this.has(meant) && others.names.includes(meant)) others.onHidden?.(meant);
      return this.resolve(meant, ROOT);
    };
    return compile(expression, { name, call });
  }

  private resolve(written: string, reader: string): CompiledTerm {
    if (!this.terms.has(written) && !this.spellings.has(written)) {
      this.spellings.set(written, matchName(written, [...this.terms.keys()]));
    }
    const name = this.terms.has(written) ? written : this.spellings.get(written);
    if (name !== written) this.refuseField(written, name === undefined, reader);
    if (name === undefined) throw new InputError(unknownName('name', written, [...this.terms.keys()]));
    const term = this.terms.get(name);
    if (!term) throw new InputError(`${quote(name)} is used before it is defined`);
    this.reads.set(reader, (this.reads.get(reader) ?? new Set<string>()).add(name));
    return term;
  }

  /** A user's field `T` must not pass for the time. A built-in field gives way to any spelling of the case's own names. */
  private refuseField(written: string, isUnknown: boolean, reader: string): void {
    const { builtIn, user } = this.fields;
    const candidates = reader === ROOT ? user : [...builtIn, ...user];
    if (!user.includes(written) && !(isUnknown && matchName(written, candidates))) return;
    const remedy =
      reader === ROOT
        ? 'a name that it can read goes under [define]'
        : 'to compute from the fields, move this line to [field]';
    throw new InputError(`${written} is a field, and this value cannot depend on one; ${remedy}`);
  }
}
