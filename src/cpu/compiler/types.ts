// WGSL's types: their zero values, constructors and conversions.

import { Alias, Struct, TemplateType, type Type } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Arithmetic } from './arithmetic.js';
import type { Declarations } from './parse.js';
import { componentsOf, isStruct, UnsupportedError, type Kind, type Value } from './values.js';

const KINDS: Partial<Record<string, Kind>> = {
  f32: 'float',
  f: 'float',
  i32: 'integer',
  i: 'integer',
  bool: 'bool',
};

/** A vector's kind may be left to its components. */
type Shape = Struct | { readonly lanes: number; readonly kind?: Kind };

export class Types {
  private readonly shapes = new Map<Type, Shape>();

  constructor(
    private readonly declarations: Declarations,
    private readonly arithmetic: Arithmetic,
  ) {}

  /** Without arguments it gives the zero value. */
  construct(type: Type, args: readonly Value[] = []): Value {
    const { arithmetic } = this;
    const shape = this.shapeOf(type);
    if (shape instanceof Struct) {
      return new Map(
        shape.members.map(({ name, type }, n) => [
          name,
          args[n] ? this.coerce(args[n], type) : this.construct(type!),
        ]),
      );
    }
    const given = args.length > 0 ? args.flatMap(componentsOf) : [arithmetic.constant(0, 'integer')];
    const kind = shape.kind ?? (given.some(({ kind }) => kind === 'float') ? 'float' : given[0].kind);
    const lanes = given.length < shape.lanes ? new Array(shape.lanes).fill(given[0]) : given;
    return arithmetic.convert(shape.lanes === 1 ? given[0] : lanes, kind);
  }

  /** An integer literal becomes a float where one is expected. */
  coerce(value: Value, type: Type | null): Value {
    if (!type || isStruct(value)) return value;
    const shape = this.shapeOf(type);
    return shape instanceof Struct || !shape.kind ? value : this.arithmetic.convert(value, shape.kind);
  }

  private shapeOf(type: Type): Shape {
    if (!this.shapes.has(type)) this.shapes.set(type, this.findShape(type));
    return this.shapes.get(type)!;
  }

  private findShape(type: Type): Shape {
    const declared = this.declarations(type.name);
    if (declared instanceof Struct) return declared;
    if (declared instanceof Alias) return this.shapeOf(declared.type);
    const [, lanes, suffix] = /^vec([234])(\w?)$/.exec(type.name) ?? [];
    const component = lanes ? suffix || (type instanceof TemplateType && type.format?.name) : type.name;
    if (component && !KINDS[component]) throw new UnsupportedError(`the type ${type.name}`);
    return { lanes: Number(lanes ?? 1), kind: component ? KINDS[component] : undefined };
  }
}
