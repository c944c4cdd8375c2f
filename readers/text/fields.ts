/** A line that holds data. */
export interface Line {
  readonly number: number;
  readonly text: string;
  readonly fields: readonly string[];
}

/**
 * The lines of a small table, without comments and blank rows. Fields are separated by semicolons, tabs, bars, commas or
 * blanks; where semicolons or tabs do it, a comma inside a number is its decimal mark.
 */
export function dataLines(content: string): Line[] {
  return content.split("\n").flatMap((raw, index) => {
    const text = raw
      .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
      // A spreadsheet's error cell starts no comment.
      .replace(/#(N\/A|REF|DIV\/0|VALUE|NAME|NUM|NULL)(?:[!?]|(?<=N\/A))/g, "$1")
      .replace(/[#%!].*/, "")
      .replace(/[\u00a0\u202f]/g, " ")
      .replaceAll("\u2212", "-")
      .trim();
    const marked = /[;\t|]/.test(text) || /^[+-]?\d+,\d+(\s+[+-]?\d+(,\d+)?)+$/.test(text);
    const fields = (marked ? text.replace(/(\d),(\d)/g, "$1.$2") : text)
      .replace(/\b(MET|MJD|GPS)\s+(?=[+-]?[\d.])/gi, "$1")
      .replace(/(\d-\d\d) (\d\d:)/g, "$1T$2")
      .replace(/(\d)\s+(UTC|TT|TDB)\b/gi, "$1$2")
      .split(/[\s,;|]+/)
      .map((field) => field.replace(/^["']+|["']+$/g, ""))
      .filter(Boolean);
    return fields.length > 0 ? [{ number: index + 1, text, fields }] : [];
  });
}
