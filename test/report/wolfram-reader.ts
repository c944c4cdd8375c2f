// A reader for the part of the Wolfram Language's syntax that notebooks use. It shares no code with the printer.
// Numbers and strings come back as themselves, a symbol as {symbol}, a list as an array, and the rest as {head, args}.

/** Head, precedence and grouping, from the language's table of operators. */
const OPERATORS = {
  ";": ["CompoundExpression", 10, "flat"],
  "=": ["Set", 40, "right"],
  ":=": ["SetDelayed", 40, "right"],
  "->": ["Rule", 120, "right"],
  ":>": ["RuleDelayed", 120, "right"],
  ">": ["Greater", 290, "left"],
  "<": ["Less", 290, "left"],
  "+": ["Plus", 310, "flat"],
  "-": ["Subtract", 310, "left"],
  "*": ["Times", 400, "flat"],
  "/": ["Divide", 470, "left"],
  "^": ["Power", 590, "right"],
};
const MINUS = 480;
const TOKEN =
  /(?:\s|\(\*[\s\S]*?\*\))*(?:(\d+\.?\d*(?:\*\^-?\d+)?)|([A-Za-z$][A-Za-z\d$`]*)|"((?:[^"\\]|\\[\s\S])*)"|(:=|->|:>|\[\[|[-;=><+*/^[\]{}(),])|$)/y;
const SIMPLE_ESCAPES = { n: "\n", t: "\t", '"': '"', "\\": "\\" };

/** Any other escape, such as \[Alpha], \( or \!, would be read as something else than the text, and is refused. */
function unescaped(text) {
  return text.replace(/\\(?::([\da-f]{4})|\|([\da-f]{6})|([\s\S]))/g, (whole, short, long, other) => {
    if (other === undefined) return String.fromCodePoint(Number.parseInt(short ?? long, 16));
    if (other in SIMPLE_ESCAPES) return SIMPLE_ESCAPES[other];
    throw new Error(`the escape ${whole} is not plain text`);
  });
}

function tokensOf(text) {
  const tokens = [];
  for (let at = 0; ; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) throw new Error(`no token at ${text.slice(at, at + 40)}`);
    const [whole, number, name, string, mark] = match;
    const newLine = /^\s*\n/.test(whole);
    if (number) tokens.push({ newLine, value: Number(number.replace("*^", "e")) });
    else if (name)
      tokens.push({ newLine, value: name === "True" || name === "False" ? name === "True" : { symbol: name } });
    else if (string !== undefined) tokens.push({ newLine, value: unescaped(string) });
    else if (mark) tokens.push({ newLine, mark });
    else return [...tokens, { newLine: true, mark: "end" }];
  }
}

/** The expressions in a file or an input cell. Outside brackets, a line end closes one that is complete. */
export function readWolfram(text) {
  const tokens = tokensOf(text);
  let [at, depth] = [0, 0];
  const made = (name, ...args) => ({ head: { symbol: name }, args });
  const ended = () => depth === 0 && tokens[at].newLine;
  const take = (mark) => tokens[at].mark === mark && ++at;
  function expect(mark) {
    if (!take(mark)) throw new Error(`expected ${mark}, found ${JSON.stringify(tokens[at])}`);
  }
  function items(close) {
    depth++;
    const found = [];
    if (tokens[at].mark !== close) {
      do found.push(expression(0));
      while (take(","));
    }
    expect(close);
    depth--;
    return found;
  }
  function operand() {
    if (take("-")) {
      const value = expression(MINUS);
      return typeof value === "number" ? -value : made("Times", -1, value);
    }
    let value: unknown;
    if (take("{")) value = items("}");
    else if (take("(")) [value] = items(")");
    else if ("value" in tokens[at]) value = tokens[at++].value;
    else throw new Error(`expected an expression, found ${tokens[at].mark}`);
    while (!ended()) {
      if (take("[")) value = { head: value, args: items("]") };
      else if (take("[[")) {
        value = made("Part", value, ...items("]"));
        expect("]");
      } else break;
    }
    return value;
  }
  function expression(least) {
    let [left, chain] = [operand(), undefined];
    while (!ended() && OPERATORS[tokens[at].mark]?.[1] > least) {
      const [name, precedence, grouping] = OPERATORS[tokens[at++].mark];
      const empty = name === "CompoundExpression" && (ended() || [",", "]", "}", ")"].includes(tokens[at].mark));
      const right = empty ? { symbol: "Null" } : expression(grouping === "right" ? precedence - 1 : precedence);
      left = grouping === "flat" && chain === name ? made(name, ...left.args, right) : made(name, left, right);
      chain = name;
    }
    return left;
  }
  const found = [];
  while (tokens[at].mark !== "end") {
    found.push(expression(0));
    if (!ended()) throw new Error(`unexpected ${JSON.stringify(tokens[at])}`);
  }
  return found;
}

/** Every part of an expression, itself included. */
export function partsOf(expression, found = []) {
  found.push(expression);
  for (const part of Array.isArray(expression)
    ? expression
    : expression.args
      ? [expression.head, ...expression.args]
      : [])
    partsOf(part, found);
  return found;
}

export function callsTo(name, expression) {
  return partsOf(expression).filter((part) => part.head?.symbol === name);
}
