// An example plug-in, with one of each kind of part.
import { readFile } from "node:fs/promises";
import { basename } from "node:path";

const MARK = "# lab stamps";

export default ({ z, InputError, IntervalSet, Rational, keepRows, toNs }) => ({
  namespace: "lab",

  stages: {
    prescale: {
      summary: "Keeps one photon in so many.",
      schema: z.strictObject({ keep: z.int().min(1) }),
      takes: ["events"],
      reads: () => [],
      apply({ keep }, input) {
        let seen = 0;
        return keepRows(input, "prescaled", ({ length }) => Uint8Array.from({ length }, () => seen++ % keep === 0));
      },
    },
  },

  predicates: { bright: { ENERGY: { min: 4 } } },

  readers: {
    // A small text file: the mark, and then a GPS time on each line, in order.
    stamps: {
      recognizes: (start) => new TextDecoder().decode(start).startsWith(MARK),
      async open(path) {
        const lines = (await readFile(path, "utf8")).trimEnd().split(/\r?\n/).slice(1);
        const timesNs = lines.map((line, i) => {
          if (!Rational.parse(line)) throw new InputError("this is not a time", { place: `line ${i + 2}` });
          return toNs(line);
        });
        async function* chunks() {
          for (const timeNs of timesNs) {
            const originS = Number(timeNs / 1_000_000_000n);
            yield { length: 1, columns: {}, originS, timeNs: Float64Array.of(Number(timeNs % 1_000_000_000n)) };
          }
        }
        const goodTime = IntervalSet.of(timesNs.length > 0 ? [[timesNs[0], timesNs.at(-1) + 1n]] : []);
        const system = { scale: "TT", place: "local", corrections: [], goodTime, goodTimeIs: "applied" };
        const header = { fields: [], source: { file: basename(path) }, history: [], ...system };
        return { kind: "events", header, chunks: chunks() };
      },
    },
  },

  writers: {
    count: {
      schema: z.strictObject({ label: z.string().default("rows") }),
      extension: "txt",
      async *write({ chunks }, { label }) {
        let rows = 0;
        for await (const { length } of chunks) rows += length;
        yield `${rows} ${label}\n`;
      },
    },
  },
});
