import { quote, UsageError } from "../../errors.js";

/** A Wolfram Language expression. A string is always a string and never code, and an array is a list. */
export type Expression = number | bigint | boolean | string | WolframSymbol | Call | readonly Expression[];

export interface WolframSymbol {
  readonly symbol: string;
}

export interface Call {
  readonly head: Expression;
  readonly args: readonly Expression[];
}

export function symbol(name: string): WolframSymbol {
  if (/^[A-Za-z$][A-Za-z0-9$]*(`[A-Za-z$][A-Za-z0-9$]*)*$/.test(name)) return { symbol: name };
  throw new UsageError(`${quote(name)} cannot name a Wolfram symbol`, { fix: "Use letters, then letters or digits." });
}

/** `head[args]`. A string as the head names a symbol. Operators go by their full names, such as Set and Plus. */
export function call(head: Expression, ...args: Expression[]): Call {
  return { head: typeof head === "string" ? symbol(head) : head, args };
}

export function rule(from: Expression, to: Expression): Call {
  return call("Rule", from, to);
}

/** `Name -> value` for each entry that has a value. */
export function options(values: Readonly<Record<string, Expression | undefined>>): Call[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [rule(symbol(name), value)]));
}

/** `name = value;` */
export function assign(name: Expression, value: Expression): Call {
  return quietly(call("Set", typeof name === "string" ? symbol(name) : name, value));
}

/** `statement;` */
export function quietly(statement: Expression): Call {
  return call("CompoundExpression", statement, symbol("Null"));
}

export function isCall(expression: Expression): expression is Call {
  return typeof expression === "object" && "head" in expression;
}

export function isSymbol(expression: Expression): expression is WolframSymbol {
  return typeof expression === "object" && "symbol" in expression;
}

/** The name of the symbol at the head of a call. */
export function headOf(expression: Expression): string | undefined {
  return isCall(expression) && isSymbol(expression.head) ? expression.head.symbol : undefined;
}
