import fc from "fast-check";
import { expect, test } from "vitest";
import { assign, call, symbol } from "../../src/report/wolfram/expression.js";
import { graphicsCell, inputCell } from "../../src/report/wolfram/notebook.js";
import { print } from "../../src/report/wolfram/print.js";
import { HOSTILE } from "./support.js";
import { readWolfram } from "./wolfram-reader.js";

const [a, b, c] = ["a", "b", "c"].map(symbol);

test.each([
  [1.5e-21, "1.5*^-21"],
  [1e21, "1.*^21"],
  [[Number.NaN, -Infinity, 2n ** 64n], "{Indeterminate, -Infinity, 18446744073709551616}"],
  [call("Power", -2, a), "(-2)^a"],
  [call("Times", call("Plus", a, b), c), "(a + b)*c"],
  [call("Subtract", a, call("Subtract", b, c)), "a - (b - c)"],
  [call("Part", call("Plus", a, b), 1), "(a + b)[[1]]"],
  [assign("a", [1, "x"]), 'a = {1, "x"};'],
  ['\\[Pi] "é"\n', '"\\\\[Pi] \\"\\:00e9\\"\\n"'],
  ["\uf7c1\uf7c9Quit[]\uf7c0", '"\\:fffd\\:fffdQuit[]\\:fffd"'],
])("case %# prints as the language writes it", (expression, text) => {
  expect(print(expression)).toBe(text);
});

test("any expression reads back as the same tree", () => {
  const operators =
    "CompoundExpression Set SetDelayed Rule RuleDelayed Less Plus Subtract Times Divide Power Part f".split(" ");
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
        fc.string({ unit: "binary" }).filter((text) => !/[\uf7c0-\uf7cf]/.test(text)),
        fc.constantFrom(a, b, true, HOSTILE),
      ),
      fc.array(tie("tree"), { maxLength: 3 }),
      fc
        .tuple(fc.constantFrom(...operators), fc.array(tie("tree"), { maxLength: 3 }))
        .map(([head, args]) => call(head, ...args)),
    ),
  }));
  fc.assert(
    fc.property(tree, (expression) => {
      expect(print(expression)).toMatch(/^[ -~\n]*$/);
      expect(readWolfram(print(expression))).toEqual([expression]);
    }),
    { numRuns: 1000 },
  );
});

test("the reader refuses what Mathematica would take for Null, a product or a special character", () => {
  for (const text of ["{1, , 2}", "f[1,]", "{1 2}", "f[1", '"\\[Pi]"', '"open'])
    expect(() => readWolfram(text), text).toThrow();
});

test("text cannot become a symbol", () => {
  for (const name of ["", "a b", "a_b", "1a", "f[x]", "a`"])
    expect(() => symbol(name)).toThrow("cannot name a Wolfram symbol");
});

test("an input cell holds its statements as text, one a line", () => {
  const statements = [assign("a", HOSTILE), call("f", a)];
  const [{ args }] = readWolfram(print(inputCell(statements)));
  expect(args[1]).toBe("Input");
  expect(readWolfram(args[0])).toEqual(statements);
});

test("graphics become boxes, in three dimensions too", () => {
  const solid = call("Graphics3D", [call("Point", [1, 2, 3])], call("Rule", symbol("AxesLabel"), ["x"]));
  expect(print(graphicsCell(solid)).replace(/\s+/g, " ")).toBe(
    'Cell[BoxData[Graphics3DBox[{Point3DBox[{1, 2, 3}]}, AxesLabel -> {FormBox["\\"x\\"", TraditionalForm]}]], "Output"]',
  );
});
