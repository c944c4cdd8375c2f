import { parseDocument, visit } from "yaml";
import { quote, UsageError } from "../src/errors.js";

/** The value of a flag as a YAML mapping, whose braces may be left out. */
export function mappingOf(flag: string, text: string): Record<string, unknown> {
  const document = parseDocument(text.trim().startsWith("{") ? text : `{${text}}`);
  if (document.errors.length > 0) {
    throw new UsageError(`--${flag} is ${quote(text)}, which is not YAML`, {
      fix: 'Write it like "key: value, other: value".',
    });
  }
  visit(document, {
    Scalar(_, node) {
      // An epoch has more digits than a double.
      if (typeof node.value === "number" && (node.source?.length ?? 0) > 15) node.value = node.source;
    },
  });
  return document.toJS();
}
