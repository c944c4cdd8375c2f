"""Writes files with h5py and Astropy for baryframe to read, and reads the files that it writes."""
import json
import sys

import astropy.units as u
import h5py
import numpy as np
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time


def kinds(folder):
    with h5py.File(f"{folder}/kinds.h5", "w", userblock_size=512) as f:
        for code in ["i1", "u2", ">i4", "u8", "f4", ">f8", "f2"]:
            f["plain/" + code.replace(">", "big_")] = np.arange(1, 4).astype(code)
        f["complex"] = np.array([1 + 2j, 3 - 4j], "c8")
        f["cube"] = np.arange(12).reshape(2, 2, 3)
        f["scalar"] = 2.5
        row = [("id", ">i8"), ("x", "<f4"), ("ok", "?"), ("tag", "S4"), ("note", h5py.string_dtype()), ("v", "f8", 2), ("z", "c16")]
        f["table"] = np.array([(2**53 + 1, 0.5, True, b"ab", "é", [1, 2], 1j), (-1, 1.5, False, b"abcd", "", [3, 4], 2)], row)
        f["big_endian"] = np.array([(1, b"a", [2, 3])], [("a", ">i4"), ("s", "S2"), ("v", ">f8", 2)])
        f["columns/gps"] = 1e9 + np.arange(70000) / 4096
        f.create_dataset("columns/flux", data=np.arange(70000.0), compression="gzip", shuffle=True, chunks=(1000,))
        f.create_dataset("lzf", data=np.zeros(1000), compression="lzf")
        f["H1:TEST"] = np.arange(4.0)
        f["H1:TEST"].attrs.update(x0=1126259462.4, dx=1 / 4096, xunit="s", unit="m", name="H1:TEST")
        f["asd"] = np.arange(4.0)
        f["asd"].attrs.update(x0=10.0, dx=0.1, xunit="Hz", epoch=1126259462.0)


def gwosc(folder):
    with h5py.File(f"{folder}/gwosc.hdf5", "w") as f:
        strain = np.arange(24.0)
        strain[8:12] = np.nan
        f["strain/Strain"] = strain
        f["strain/Strain"].attrs.update(Xstart=1126259446, Xspacing=0.25, Xunits="second", Npoints=24, Yunits="")
        f["quality/simple/DQmask"] = np.array([7, 7, 0, 7, 3, 7], "u4")
        f["quality/simple/DQmask"].attrs.update(Xstart=1126259446, Xspacing=1.0)
        f["quality/simple/DQShortnames"] = np.array([b"DATA", b"CBC_CAT1", b"CBC_CAT2"])
        f["meta/Detector"] = "L1"


def large(folder):
    """Sparse on disk: only the last row is written, over 2 GiB into the file."""
    with h5py.File(f"{folder}/large.h5", "w") as f:
        f.create_dataset("data", (520, 2**20), "f4")[-1] = np.arange(2**20)


def ecsv(folder):
    times = Time("2016-12-31T23:59:58", scale="utc", precision=9) + np.arange(5) * 0.75 * u.s
    for name, time in [("isot", times), ("tai", times.tai), ("gps", Time(times, format="gps"))]:
        table = QTable({"time": time, "flux": np.arange(5, dtype="f4") * u.mJy, "note": ["a b", "", '"', "c", "d"]})
        table["n"] = MaskedColumn([1, 2, 3, 4, 5], mask=[0, 1, 0, 0, 0], dtype="i2")
        table.write(f"{folder}/{name}.ecsv", delimiter="," if name == "tai" else " ")
    return [str(round(each.to_value("gps", "decimal") * 10**9)) for each in times]


def read_hdf5(path):
    with h5py.File(path) as f:
        (dataset,) = f.values()
        data = dataset[()]
        return {
            "dtype": str(data.dtype),
            "real": data.real.tolist(),
            "imag": data.imag.tolist(),
            "attrs": {key: np.asarray(value).tolist() for key, value in dataset.attrs.items()},
            "unit": u.Unit(dataset.attrs["unit"]).to_string(),
        }


def read_csv(path):
    table = Table.read(path, format="ascii.csv")
    return {name: table[name].tolist() for name in table.colnames}


def printf(text):
    return [["%.16e" % x, "%.8e" % x, "%e" % x, "%g" % x, "%f" % x] for x in map(float, text.split())]


print(json.dumps(globals()[sys.argv[1]](sys.argv[2])))
