import { type Call, type Expression, headOf, isCall, isSymbol } from "./expression.js";

/** Precedences are those of the Wolfram Language; the higher binds tighter. */
const INFIX: Readonly<Record<string, readonly [text: string, precedence: number, chains?: boolean]>> = {
  CompoundExpression: ["; ", 10, true],
  Set: [" = ", 40],
  SetDelayed: [" := ", 40],
  Rule: [" -> ", 120],
  RuleDelayed: [" :> ", 120],
  Greater: [" > ", 290],
  Less: [" < ", 290],
  Plus: [" + ", 310, true],
  Subtract: [" - ", 310],
  Times: ["*", 400, true],
  Divide: ["/", 470],
  Power: ["^", 590],
};
const NEGATIVE = 310;
const ATOM = 1000;
const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t" };
const LINE_LENGTH = 100;

/** The expression as ASCII text in InputForm. Long lists and calls are broken after commas. */
export function print(expression: Expression): string {
  if (typeof expression === "number") return printNumber(expression);
  if (typeof expression === "bigint") return String(expression);
  if (typeof expression === "boolean") return expression ? "True" : "False";
  if (typeof expression === "string") return printString(expression);
  if (isSymbol(expression)) return expression.symbol;
  return isCall(expression) ? printCall(expression) : `{${printAll(expression)}}`;
}

function printNumber(value: number): string {
  if (Number.isNaN(value)) return "Indeterminate";
  if (!Number.isFinite(value)) return value > 0 ? "Infinity" : "-Infinity";
  const text = String(value);
  if (!text.includes("e")) return text;
  const [digits, exponent] = text.split("e");
  return `${digits}${digits.includes(".") ? "" : "."}*^${Number(exponent)}`;
}

function printString(text: string): string {
  const escaped = text.replace(/["\\]|[^ -~]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    // Mathematica reads these private-use characters as boxes inside a string, and boxes can hold code.
    if (code >= 0xf7c0 && code <= 0xf7cf) return "\\:fffd";
    const hex = code.toString(16);
    return ESCAPES[character] ?? (code > 0xffff ? `\\|${hex.padStart(6, "0")}` : `\\:${hex.padStart(4, "0")}`);
  });
  return `"${escaped}"`;
}

function printAll(items: readonly Expression[]): string {
  let text = "";
  let column = 0;
  for (let i = 0; i < items.length; i++) {
    const item = print(items[i]);
    const breaks = column + item.length > LINE_LENGTH;
    if (i > 0) text += breaks ? ",\n  " : ", ";
    column = (breaks ? 0 : column + 2) + item.length;
    text += item;
  }
  return text;
}

function infixOf(expression: Expression): (typeof INFIX)[string] | undefined {
  const head = headOf(expression) ?? "";
  if (!Object.hasOwn(INFIX, head)) return undefined;
  const { length } = (expression as Call).args;
  return length === 2 || (length > 2 && INFIX[head][2]) ? INFIX[head] : undefined;
}

/** The expression, in parentheses unless it binds tighter than `precedence`. */
function operand(expression: Expression, precedence: number): string {
  const text = print(expression);
  const own = infixOf(expression)?.[1] ?? (text.startsWith("-") ? NEGATIVE : ATOM);
  return own > precedence ? text : `(${text})`;
}

function printCall(expression: Call): string {
  const { head, args } = expression;
  const name = headOf(expression);
  const infix = infixOf(expression);
  if (infix) {
    const parts = args.map((arg) => operand(arg, infix[1]));
    const silent = name === "CompoundExpression" && parts.at(-1) === "Null";
    return silent ? `${parts.slice(0, -1).join(infix[0])};` : parts.join(infix[0]);
  }
  if (name === "Part" && args.length > 1) return `${operand(args[0], ATOM - 1)}[[${printAll(args.slice(1))}]]`;
  return `${operand(head, ATOM - 1)}[${printAll(args)}]`;
}
