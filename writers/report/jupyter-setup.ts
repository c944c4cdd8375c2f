import type { Report } from "../../src/report/model.js";
import { pythonText } from "../../src/report/python.js";

const READ_FRAME = `def read_frame(path):
    """A frame's metadata, and its columns as NumPy arrays. Nothing else here needs pyarrow."""
    import pyarrow as pa

    table = pa.ipc.open_file(path).read_all()
    columns = {}
    for name in table.column_names:
        column, shape = table[name].combine_chunks(), (table.num_rows,)
        if pa.types.is_fixed_size_list(column.type):
            column, shape = column.flatten(), (table.num_rows, column.type.list_size)
        columns[name] = column.to_numpy(zero_copy_only=False).reshape(shape)
    return {key.decode(): value.decode() for key, value in table.schema.metadata.items()}, columns`;

const LOAD = `def load(product):
    """A product's columns, with its axis: frequency in Hz, or time in seconds after its offset."""
    offset, paths = PRODUCTS[product]
    parts = []
    for path in paths:
        meta, columns = read_frame(path)
        timing = json.loads(meta.get("timing", "{}"))
        if meta["kind"] == "series":
            # A double near 1e9 s resolves only 0.1 microseconds, so the offset comes out first.
            start, step = Fraction(meta["start"]) - offset, Fraction(meta["step"])
            index = np.arange(len(next(iter(columns.values()))))
            if meta["domain"] == "frequency":
                columns["frequency"] = float(start) + index * float(step)
            else:
                center = 0 if timing.get("sampled") else step / 2
                columns["time"] = float(start + center) + index * float(step)
                columns["width"] = np.full(len(index), float(step))
        elif "good_time_ns" in meta:
            columns["time"] = (columns["time_ns"] - offset * 10**9) / 1e9
        parts.append(columns)
    data = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    if meta["kind"] == "events":
        edges = [(int(edge) - offset * 10**9) / 1e9 for pair in json.loads(meta["good_time_ns"]) for edge in pair]
        data["good_time"] = np.reshape(edges, (-1, 2))
    return data`;

/** The cells that the others need: imports, paths and the loader. */
export function setupCells(data: Report["data"] = {}): string[] {
  const imports = "import json\nfrom fractions import Fraction\n\nimport matplotlib.pyplot as plt\nimport numpy as np";
  const products = Object.entries(data).map(([name, { frames, offsetS }]) => {
    const paths = frames.map((path) => `        ${pythonText(path)},\n`).join("");
    return `    ${pythonText(name)}: (${offsetS}, [\n${paths}    ]),\n`;
  });
  const paths = `# For each product: the GPS second that its times are counted from, and its frames.\nPRODUCTS = {\n${products.join("")}}`;
  return [`${imports}\n\nplt.rcParams["figure.figsize"] = (9, 3.2)\n\n${paths}`, READ_FRAME, LOAD];
}
