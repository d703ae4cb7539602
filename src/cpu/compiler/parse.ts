// Reads WGSL with wgsl_reflect. A short run waits for this, so a declaration is parsed only when it is first used.

import {
  Expression,
  Token,
  TokenTypes,
  WgslParser,
  type TokenType,
  type Const,
  type Statement,
  type Type,
} from 'wgsl_reflect/wgsl_reflect.module.js';

const MOST_REMEMBERED = 4096;

/** A number as it was written. The library's own literals are rounded to f32. */
export class Numeral extends Expression {
  /** Undefined for a form that the compiler does not take. */
  readonly value?: number;
  readonly isFloat: boolean;

  constructor(readonly text: string) {
    super();
    const [, digits, suffix] = /^([\d.]+(?:e[+-]?\d+)?)([fi]?)$/i.exec(text) ?? [];
    this.value = digits ? Number(digits) : undefined;
    this.isFloat = suffix === 'f' || /[.e]/i.test(digits);
  }
}

/** `base` and the members or indices after it. The library would lose the first of them in `(a.b).c`. */
export class Access extends Expression {
  constructor(
    readonly base: Expression,
    readonly path: Expression,
  ) {
    super();
  }
}

/** It neither reflects on a declaration, evaluates constants nor resolves names, so that declarations can be parsed one by one. */
class SyntaxParser extends WgslParser {
  constructor() {
    super();
    this._exec.reflection.updateAST = () => undefined;
  }

  // The library's own test for a name takes 20 ms to compile.
  override _check(types: TokenType | TokenType[]): boolean {
    return types === TokenTypes.tokens.name ? /^[a-z_]/i.test(this._peek().lexeme) : super._check(types);
  }

  override _primary_expression(): Expression {
    if (/^\.?\d/.test(this._peek().lexeme)) return new Numeral(this._advance().lexeme);
    return super._primary_expression();
  }

  override _singular_expression(): Expression {
    const base = this._primary_expression();
    const path = this._postfix_expression();
    return path ? new Access(base, path) : base;
  }

  override _global_const_decl(): Const | null {
    return this._variable_statement() as Const | null;
  }

  override _global_variable_decl(): ReturnType<WgslParser['_global_variable_decl']> {
    return this._variable_statement();
  }

  override _getStruct(): Type | null {
    return null;
  }
}

const LEXEME = /0x\w+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\w?|\w+|->|\+\+|--|&&|\|\||<<|>>|[-+*/%&|^<>=!]=|\S/g;
const TOKEN_TYPES = new Map<string, TokenType>(
  Object.entries({ ...TokenTypes.keywords, ...TokenTypes.simpleTokens, ...TokenTypes.literalTokens }),
);

/** In place of the library's scanner, which takes longer than all the rest. */
function tokensOf(text: string): Token[] {
  const tokens = [...text.matchAll(LEXEME)].map(
    ({ 0: lexeme, index }) =>
      new Token(TOKEN_TYPES.get(lexeme) ?? TokenTypes.tokens.ident, lexeme, 1, index, index + lexeme.length),
  );
  return [...tokens, new Token(TokenTypes.eof, '', 1, text.length, text.length)];
}

const parser = new SyntaxParser();
const parsed = new Map<string, Statement>();

/** The text of each declaration by its name. A later one takes the place of an earlier one. */
function split(source: string): Map<string, string> {
  const code = source.replace(/\/\/.*|\/\*[^]*?\*\//g, '');
  const texts = new Map<string, string>();
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of code.matchAll(/[{};]/g)) {
    depth += mark === '{' ? 1 : mark === '}' ? -1 : 0;
    if (depth > 0) continue;
    const text = code.slice(start, index + 1).trim();
    const name = /^(?:fn|const|struct|alias|var<private>)\s+(\w+)/.exec(text)?.[1];
    if (name) texts.set(name, text);
    start = index + 1;
  }
  return texts;
}

export type Declarations = (name: string) => Statement | undefined;

export function declarationsOf(source: string): Declarations {
  const texts = split(source);
  if (parsed.size > MOST_REMEMBERED) parsed.clear();
  // To look up a text is to compare all of it, so that is done once for each name.
  const named = new Map<string, Statement>();
  return (name) => {
    const text = texts.get(name);
    if (text !== undefined && !named.has(name)) {
      if (!parsed.has(text)) parsed.set(text, parser.parse(tokensOf(text))[0]);
      named.set(name, parsed.get(text)!);
    }
    return named.get(name);
  };
}
