"""The benchmark's job as an expert would script it with astropy and numpy: good time, barycentering, binning.

Usage: peer.py EVENTS ORBIT KERNEL OUTPUT_FOLDER
"""

import sys
from pathlib import Path

import erfa
import numpy as np
from astropy.io import fits
from jplephem.spk import SPK
from scipy.interpolate import CubicHermiteSpline

LIGHT_M_PER_S = 299792458.0
AU_M = 149597870700.0
SUN_MASS_S = 4.925490947e-6
BINS_PER_S = 4096
# A straight line between knots this far apart is within 1 ns of a low orbit.
KNOT_S = 0.5

events_path, orbit_path, kernel_path, output = sys.argv[1:]
events = fits.open(events_path, memmap=True)
header = events["EVENTS"].header
times = events["EVENTS"].data["TIME"]
good = np.column_stack([events["GTI"].data[name] for name in ("START", "STOP")])

# Times count from a whole second near the data, so that doubles keep their nanoseconds.
origin = np.floor(good[0, 0])
knots = np.arange(0, good[-1, 1] - origin + 2 * KNOT_S, KNOT_S)
day, fraction = header["MJDREFI"] + 2400000.5 + origin // 86400, header["MJDREFF"] + (origin % 86400 + knots) / 86400

orbit = fits.getdata(orbit_path, 1)
position, velocity = (np.column_stack([orbit[prefix + axis] for axis in "XYZ"]) for prefix in ("", "V"))
craft = CubicHermiteSpline(orbit["TIME"] - origin, position, velocity)(knots)

kernel = SPK.open(kernel_path)
einstein = np.interp(knots, knots[::100], erfa.dtdb(day, fraction[::100], 0, 0, 0, 0))
tdb = (day, fraction + einstein / 86400)
states = [kernel[pair].compute_and_differentiate(*tdb) for pair in ((0, 3), (3, 399))]
earth = 1e3 * (states[0][0] + states[1][0]).T
earth_velocity = 1e3 / 86400 * (states[0][1] + states[1][1]).T
from_sun = earth + craft - 1e3 * kernel[0, 10].compute(*tdb).T
toward = erfa.s2c(*np.radians([header["RA_OBJ"], header["DEC_OBJ"]]))
correction = (
    einstein
    + (craft * earth_velocity).sum(axis=1) / LIGHT_M_PER_S**2
    + (earth + craft) @ toward / LIGHT_M_PER_S
    + 2 * SUN_MASS_S * np.log((np.linalg.norm(from_sun, axis=1) + from_sun @ toward) / AU_M)
)

origin_gps = (header["MJDREFI"] - 44244) * 86400 + int(origin)
moved_knots = (knots + correction + (header["MJDREFF"] * 86400 - 51.184)) * BINS_PER_S
since = times - origin
Path(output).mkdir(exist_ok=True)
for edges in good - origin:
    start, stop = np.interp(edges, knots, moved_knots)
    first = int(np.floor(start))
    length = int(np.ceil(stop)) - first
    places = np.interp(since[slice(*np.searchsorted(since, edges))], knots, moved_knots - first)
    exposure = np.ones(length, np.float32)
    exposure[0] -= start - first
    exposure[-1] -= first + length - stop
    name = origin_gps * BINS_PER_S + first
    np.save(f"{output}/counts{name}.npy", np.bincount(places.astype(np.intp), minlength=length).astype(np.uint32))
    np.save(f"{output}/exposure{name}.npy", exposure)
