import { printable } from "../../src/report/text.js";

/** An element of HTML or SVG. A string among its children is always text. */
export interface Element {
  readonly tag: string;
  readonly attributes: Attributes;
  readonly children: readonly Child[];
}

export type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Child = Element | string | undefined | false;

const VOID = new Set(["meta", "link"]);
const ON_A_LINE = new Set(["section", "figure", "table", "tr", "p", "h1", "h2", "h3", "pre", "head", "nav"]);
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function element(tag: string, attributes: Attributes = {}, ...children: (Child | readonly Child[])[]): Element {
  return { tag, attributes, children: children.flat() };
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

export function markup(node: Child): string {
  if (!node) return "";
  if (typeof node === "string") return escaped(node);
  const { tag, attributes, children } = node;
  const pairs = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? "" : ` ${name}="${escaped(String(value))}"`,
  );
  const start = `<${tag}${pairs.join("")}>`;
  return VOID.has(tag) ? start : `${start}${children.map(markup).join("")}</${tag}>${ON_A_LINE.has(tag) ? "\n" : ""}`;
}
