"""Prints, as JSON, what astropy reads in the first table of each FITS file named."""

import json
import sys
import warnings

import numpy as np
from astropy.io import fits
from astropy.time import Time, TimeDelta


def plain(cell):
    """Numbers become text, since JSON has neither NaN nor 64-bit integers."""
    if isinstance(cell, (np.ndarray, list)):
        if cell.dtype.kind in "SU" and cell.dtype.itemsize == 4:
            # A chararray strips each character as it gives it, blanks too.
            return "".join(np.asarray(cell))
        return [part for each in cell.ravel() for part in np.ravel(plain(each)).tolist()]
    if np.iscomplexobj(cell):
        return [plain(cell.real), plain(cell.imag)]
    if isinstance(cell, str):
        return cell
    return repr(float(cell)) if isinstance(cell, np.floating) else str(int(cell))


def gps_ns(header, seconds):
    # Dates in TT and TDB count alike, so one scale serves for the arithmetic.
    epoch = Time(header["MJDREFI"], header["MJDREFF"], format="mjd", scale="tt")
    times = epoch + TimeDelta(header["TIMEZERO"], np.array(seconds, dtype=float), format="sec")
    return [str(round(time.to_value("gps", "decimal") * 10**9)) for time in times]


def describe(path):
    with fits.open(path) as hdus:
        hdus.verify("exception")
        data, header = hdus[1].data, hdus[1].header
        result = {"columns": {name: [plain(cell) for cell in data[name]] for name in data.names}}
        result["object"] = header["OBJECT"]
        if "GTI" in hdus:
            good = hdus["GTI"]
            result["timesNs"] = gps_ns(header, data["TIME"])
            result["goodNs"] = list(zip(*(gps_ns(good.header, good.data[edge]) for edge in ("START", "STOP"))))
        return result


warnings.simplefilter("error")
print(json.dumps([describe(path) for path in sys.argv[1:]]))
