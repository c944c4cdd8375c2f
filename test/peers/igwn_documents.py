"""Reads and writes LIGO_LW files through igwn-ligolw and lal.series."""
import datetime
import json
import sys

import igwn_segments
import lal
import lal.series
import numpy as np
from igwn_ligolw import ligolw, lsctables, utils
from igwn_ligolw.utils import segments


def plain(value):
    """Numbers go as text, since JSON has no NaN and no 64-bit integers."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (bytes, memoryview)):
        return list(bytes(value))
    if isinstance(value, complex):
        return [plain(value.real), plain(value.imag)]
    if isinstance(value, datetime.datetime):
        return value.isoformat()
    return str(value).replace("inf", "Infinity")


def contents(path):
    document = utils.load_filename(path)
    found = document.getElementsByTagName
    return {
        "tables": {
            table.Name: {
                name: [kind, [plain(getattr(row, name)) for row in table]]
                for name, kind in zip(table.columnnames, table.columntypes)
            }
            for table in found("Table")
        },
        "arrays": {
            each.Name: {
                "dtype": each.array.dtype.name,
                "shape": each.array.shape,
                "values": [plain(value) for value in each.array.ravel(order="F").tolist()],
            }
            for each in found("Array")
        },
        "params": {each.Name: plain(each.value) for each in found("Param")},
        "times": {each.Name: plain(each.pcdata) for each in found("Time")},
    }


def read(*paths):
    return [contents(path) for path in paths]


def described(series):
    return {
        "name": series.name,
        "epochNs": str(series.epoch.ns()),
        "f0": series.f0,
        "step": series.deltaT if hasattr(series, "deltaT") else series.deltaF,
        "unit": str(series.sampleUnits),
        "values": [[z.real, z.imag] if isinstance(z, complex) else z for z in series.data.data.tolist()],
    }


def read_series(*paths):
    def one(path):
        groups = utils.load_filename(path).getElementsByTagName("LIGO_LW")
        (group,) = (each for each in groups if each.hasAttribute("Name") and each.Name.endswith("Series"))
        return described(getattr(lal.series, f"parse_{group.Name}")(group))

    return [one(path) for path in paths]


def read_psds(path):
    document = utils.load_filename(path, contenthandler=lal.series.PSDContentHandler)
    return {name: described(each) for name, each in lal.series.read_psd_xmldoc(document).items()}


def read_segments(path, name):
    lists = segments.segmenttable_get_by_name(utils.load_filename(path), name)
    return {key: [[str(lal.LIGOTimeGPS(edge).ns()) for edge in span] for span in spans] for key, spans in lists.items()}


def document_of(*elements):
    document = ligolw.Document()
    root = document.appendChild(ligolw.LIGO_LW())
    for each in elements:
        root.appendChild(each)
    return document


def copy(source, target):
    """The values are parsed, and written again in the library's own way."""
    utils.write_filename(utils.load_filename(source), target)


def write_standard_tables(path):
    """Every table that the library knows, with every column, and one row."""
    def table(kind):
        made = kind.new()
        # In process_params, one text must name a type.
        cells = ["lstring" if sort in ("lstring", "char_v") else 1 for sort in made.columntypes]
        made.append(made.RowType(**dict(zip(made.columnnames, cells))))
        return made

    utils.write_filename(document_of(*map(table, ligolw.Table.TableByName.values())), path)
    return contents(path)["tables"]


def write_arrays(path, dtypes, shapes, encoding):
    """The element at (i, j, k) is 100 i + 10 j + k, with half of that taken off as an imaginary part."""
    def array(dtype, shape):
        values = sum(10**power * index for power, index in enumerate(np.indices(shape)[::-1]))
        values = values * (1 - 0.5j) if dtype.startswith("complex") else values
        return ligolw.Array.build(f"{dtype}_{len(shape)}", values.astype(dtype), encoding=encoding)

    utils.write_filename(document_of(*(array(dtype, shape) for dtype in dtypes for shape in shapes)), path)


def write_scalars(path):
    params = {"text": 'a "b" \\ <&> é', "real": 0.1, "whole": -(2**62) - 1, "nothing": None}
    date, unix = ligolw.Time.now("date"), ligolw.Time.now("unix")
    date.pcdata = datetime.datetime(2017, 8, 17, 12, 41, 4, 430000)
    unix.Type, unix.pcdata = "Unix", 1502973664.5
    gps = ligolw.Time.from_gps(lal.LIGOTimeGPS(1187008882, 123456789), "gps")
    made = [ligolw.Param.from_pyvalue(name, value) for name, value in params.items()]
    utils.write_filename(document_of(*made, date, unix, gps), path)


def write_series(folder, kinds, encoding):
    def one(kind):
        step = 1 / 4096 if "Time" in kind else 0.125
        epoch = lal.LIGOTimeGPS(1187008882, 123456789)
        series = getattr(lal, f"Create{kind}")("x", epoch, 10, step, lal.Unit("s strain^2"), 5)
        series.data.data = (np.arange(5) + 0.5) * (1 - 2j if "COMPLEX" in kind else 1)
        group = getattr(lal.series, f"build_{kind}")(series, encoding=encoding)
        utils.write_filename(document_of(group), f"{folder}/{kind}.xml")
        return described(series)

    return [one(kind) for kind in kinds]


def write_segments(path, name, spans_ns):
    def instant(text):
        return lal.LIGOTimeGPS(*divmod(int(text), 10**9))

    processes = lsctables.ProcessTable.new()
    processes.append(processes.RowType.initialized(program="test", process_id=0))
    document = document_of(processes)
    spans = igwn_segments.segmentlist(igwn_segments.segment(*map(instant, span)) for span in spans_ns)
    with segments.LigolwSegments(document, processes[0]) as tables:
        tables.insert_from_segmentlistdict(igwn_segments.segmentlistdict({"H1": spans}), name, version=1)
    utils.write_filename(document, path)


print(json.dumps(globals()[sys.argv[1]](*json.load(sys.stdin))))
