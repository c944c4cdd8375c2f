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

const REBIN = `def rebin(data, values, width, start=0, exposure="exposure", errors=None, mean=False):
    """Time, rate (or mean) and error in bins of \`width\` seconds. Without \`errors\`, the values are counts."""
    seconds = data.get(exposure, 1.0) * data["width"]
    variance = values if errors is None else errors**2
    good = (seconds > 0) & np.isfinite(values + variance) & ~np.asarray(data.get("spoiled", False), bool)
    _, bins = np.unique(np.floor((data["time"][good] - start) / width), return_inverse=True)
    total = lambda column: np.bincount(bins, column[good])
    factor = seconds if mean else np.ones(len(seconds))
    exposed = total(seconds)
    return total(seconds * data["time"]) / exposed, total(factor * values) / exposed, np.sqrt(total(factor**2 * variance)) / exposed


def event_rate(data, width, start=0):
    """Time, rate and error of the events in good time, in bins of \`width\` seconds."""
    edges = data["good_time"].ravel()
    bins = np.unique(np.concatenate([np.arange(a // width, -(-b // width)) for a, b in data["good_time"] - start]))
    starts, stops = start + bins * width, start + (bins + 1) * width
    elapsed = np.cumsum(np.diff(edges, prepend=0) * (np.arange(len(edges)) % 2))
    exposed = np.interp(stops, edges, elapsed) - np.interp(starts, edges, elapsed)
    times = data["time"][np.searchsorted(edges, data["time"], "right") % 2 == 1]
    counts = np.searchsorted(times, stops) - np.searchsorted(times, starts)
    good = exposed > 1e-9
    return (starts + width / 2)[good], counts[good] / exposed[good], np.sqrt(counts[good]) / exposed[good]`;

/** The cells that the others need: imports, paths and the loader. */
export function setupCells(data: Report["data"] = {}): string[] {
  const imports = "import json\nfrom fractions import Fraction\n\nimport matplotlib.pyplot as plt\nimport numpy as np";
  const products = Object.entries(data).map(([name, { frames, offsetS }]) => {
    const paths = frames.map((path) => `        ${pythonText(path)},\n`).join("");
    return `    ${pythonText(name)}: (${offsetS}, [\n${paths}    ]),\n`;
  });
  const paths = `# For each product: the GPS second that its times are counted from, and its frames.\nPRODUCTS = {\n${products.join("")}}`;
  return [
    `${imports}\n\nplt.rcParams.update({"figure.figsize": (9, 3.2), "text.parse_math": False})\n\n${paths}`,
    READ_FRAME,
    LOAD,
    REBIN,
  ];
}
