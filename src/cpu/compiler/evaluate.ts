// Runs WGSL on symbols. Calls are inlined, and both sides of a branch are taken and then selected from.

import * as wgsl from 'wgsl_reflect/wgsl_reflect.module.js';
import { Arithmetic } from './arithmetic.js';
import { constantOf, shifted, type Graph } from './graph.js';
import { Access, declarationsOf, Numeral, type Declarations } from './parse.js';
import { Types } from './types.js';
import { partOf, UnsupportedError, withPart, zip, type Scalar, type Selector, type Value } from './values.js';

/** Functions that the caller supplies. */
export type Intrinsics = Readonly<Partial<Record<string, (...args: Scalar[]) => Scalar | undefined>>>;

interface Scope {
  readonly variables: Map<string, Value>;
  readonly outer?: Scope;
  /** Under which its statements run. */
  readonly condition: Scalar;
  /** The function's returns so far, each with its condition. */
  readonly returns: [Scalar, Value | undefined][];
}

const NAMES: Partial<Record<string, string>> = {
  for: 'a for loop',
  while: 'a while loop',
  loop: 'a loop',
  bitcastExpr: 'bitcast',
};

function unsupported({ astNodeType }: wgsl.Node): UnsupportedError {
  return new UnsupportedError(NAMES[astNodeType] ?? `the construct "${astNodeType}"`);
}

export class Evaluator {
  private readonly declarations: Declarations;
  private readonly arithmetic: Arithmetic;
  private readonly types: Types;
  private readonly globals: Scope;
  /** The results of functions of (i, row), at the point itself. */
  private readonly fields = new Map<string, Value>();

  constructor(
    source: string,
    graph: Graph,
    private readonly intrinsics: Intrinsics,
  ) {
    this.declarations = declarationsOf(source);
    this.arithmetic = new Arithmetic(graph);
    this.types = new Types(this.declarations, this.arithmetic);
    this.globals = { variables: new Map(), condition: this.arithmetic.constant(true), returns: [] };
  }

  call(name: string, args: readonly Value[]): Value | undefined {
    const intrinsic = this.intrinsics[name];
    if (intrinsic) return intrinsic(...(args as Scalar[]));
    const declared = this.declarations(name);
    if (!declared) return this.arithmetic.builtIn(name, args);
    if (!(declared instanceof wgsl.Function)) return this.types.construct(new wgsl.Type(name), args);
    const { 0: i, 1: row } = args as Partial<Scalar>[];
    if (
      args.length !== 2 ||
      i.ref?.node.op !== 'column' ||
      row.ref?.node.op !== 'row' ||
      !declared.returnType
    )
      return this.inline(declared, args);
    // A function of the place alone is run once, and then shifted.
    const [dx, dy] = [i.ref.dx, row.ref.dy];
    const move = (value: Value, sign: number): Value =>
      zip([value], ({ kind, ref }) => ({ kind, ref: shifted(ref, sign * dx, sign * dy) }));
    if (!this.fields.has(name)) this.fields.set(name, move(this.inline(declared, args)!, -1));
    return move(this.fields.get(name)!, 1);
  }

  private inline(declared: wgsl.Function, args: readonly Value[]): Value | undefined {
    try {
      const variables = new Map<string, Value>();
      declared.args.forEach(({ name, type }, n) => variables.set(name, this.types.coerce(args[n], type)));
      const scope: Scope = { variables, outer: this.globals, condition: this.globals.condition, returns: [] };
      this.run(declared.body, scope);
      if (!declared.returnType) return undefined;
      const results = scope.returns.map(([when, value]) => [
        when,
        this.types.coerce(value!, declared.returnType),
      ]);
      return results.reduceRight(
        (later, [when, value]) => this.arithmetic.select(later, value, when),
        results.pop()![1],
      );
    } catch (error) {
      const isUnplaced = error instanceof UnsupportedError && !error.where;
      throw isUnplaced ? new UnsupportedError(error.construct, declared.name) : error;
    }
  }

  /** Says whether the statements end in a return. */
  private run(statements: readonly wgsl.Statement[], outer: Scope, condition = outer.condition): boolean {
    const scope: Scope = { variables: new Map(), outer, condition, returns: outer.returns };
    return constantOf(condition.ref) !== 0 && statements.some((statement) => this.execute(statement, scope));
  }

  private execute(statement: wgsl.Statement | wgsl.Statement[], scope: Scope): boolean {
    if (Array.isArray(statement)) return this.run(statement, scope);
    if (statement instanceof wgsl.If) return this.branch(statement, scope);
    if (statement instanceof wgsl.Return) {
      scope.returns.push([
        scope.condition,
        statement.value ? this.evaluate(statement.value, scope) : undefined,
      ]);
      return true;
    }
    if (statement instanceof wgsl.Assign) this.assign(statement, scope);
    else if (statement instanceof wgsl.Call) {
      this.checkUnconditional(`a call of ${statement.name}`, scope);
      this.call(statement.name, this.evaluateAll(statement.args, scope));
    } else if (!this.declare(statement, scope)) throw unsupported(statement);
    return false;
  }

  private checkUnconditional(what: string, { condition, returns }: Scope): void {
    if (constantOf(condition.ref) !== 1 || returns.length > 0)
      throw new UnsupportedError(`${what} under a condition`);
  }

  private declare(statement: wgsl.Statement | undefined, scope: Scope): boolean {
    if (!(statement instanceof wgsl.Let || statement instanceof wgsl.Const || statement instanceof wgsl.Var))
      return false;
    const { name, type, value } = statement;
    scope.variables.set(
      name,
      value ? this.types.coerce(this.evaluate(value, scope), type) : this.types.construct(type!),
    );
    return true;
  }

  private branch(statement: wgsl.If, scope: Scope): boolean {
    const { arithmetic } = this;
    let [remaining, allReturn] = [scope.condition, true];
    const take = (body: readonly wgsl.Statement[], condition: Scalar): void => {
      if (constantOf(condition.ref) !== 0) allReturn = this.run(body, scope, condition) && allReturn;
    };
    for (const { condition, body } of [statement, ...(statement.elseif ?? [])]) {
      const holds = this.evaluate(condition, scope);
      take(body, arithmetic.binary('&', remaining, holds) as Scalar);
      remaining = arithmetic.binary('&', remaining, arithmetic.unary('!', holds)) as Scalar;
    }
    take(statement.else ?? [], remaining);
    return allReturn;
  }

  private assign({ operator, variable, value }: wgsl.Assign, scope: Scope): void {
    const [target, path] =
      variable instanceof Access ? [variable.base, this.pathOf(variable, scope)] : [variable, []];
    if (!(target instanceof wgsl.VariableExpr)) throw unsupported(target);
    const owner = this.ownerOf(target.name, scope);
    if (owner === this.globals) this.checkUnconditional(`a change of ${target.name}`, scope);
    const given = this.evaluate(value, scope);
    const changed = withPart(owner.variables.get(target.name)!, path, (old) => {
      const sign = operator.slice(0, -1);
      const result = zip(
        [old, sign ? this.arithmetic.binary(sign, old, given) : given],
        ({ kind }, { ref }) => ({ kind, ref }),
      );
      return owner.condition === scope.condition
        ? result
        : this.arithmetic.select(old, result, scope.condition);
    });
    owner.variables.set(target.name, changed);
  }

  private ownerOf(name: string, scope: Scope): Scope {
    if (scope.variables.has(name)) return scope;
    if (scope.outer) return this.ownerOf(name, scope.outer);
    if (!this.declare(this.declarations(name), scope))
      throw new UnsupportedError(`a use of the binding ${name}`);
    return scope;
  }

  private pathOf({ path }: Access, scope: Scope): Selector[] {
    const selectors: Selector[] = [];
    for (let step: wgsl.Expression | null = path; step; step = step.postfix) {
      const selector =
        step instanceof wgsl.ArrayIndex
          ? constantOf((this.evaluate(step.index, scope) as Scalar).ref)
          : (step as wgsl.StringExpr).value;
      if (selector === undefined) throw new UnsupportedError('an index that is not constant');
      selectors.push(selector);
    }
    return selectors;
  }

  private evaluateAll(expressions: readonly wgsl.Expression[] | null, scope: Scope): Value[] {
    return (expressions ?? []).map((expression) => this.evaluate(expression, scope));
  }

  private evaluate(expression: wgsl.Expression, scope: Scope): Value {
    const { arithmetic } = this;
    if (expression instanceof wgsl.VariableExpr)
      return this.ownerOf(expression.name, scope).variables.get(expression.name)!;
    if (expression instanceof Access) {
      const base = this.evaluate(expression.base, scope);
      return this.pathOf(expression, scope).reduce(partOf, base);
    }
    if (expression instanceof wgsl.BinaryOperator)
      return arithmetic.binary(
        expression.operator,
        this.evaluate(expression.left, scope),
        this.evaluate(expression.right, scope),
      );
    if (expression instanceof wgsl.CallExpr)
      return this.call(expression.name, this.evaluateAll(expression.args, scope))!;
    if (expression instanceof wgsl.CreateExpr)
      return this.types.construct(expression.type!, this.evaluateAll(expression.args, scope));
    if (expression instanceof wgsl.UnaryOperator)
      return arithmetic.unary(expression.operator, this.evaluate(expression.right, scope));
    if (expression instanceof wgsl.LiteralExpr) return arithmetic.constant(Boolean(expression.scalarValue));
    if (!(expression instanceof Numeral)) throw unsupported(expression);
    if (expression.value === undefined) throw new UnsupportedError(`the number ${expression.text}`);
    return arithmetic.constant(expression.value, expression.isFloat ? 'float' : 'integer');
  }
}
