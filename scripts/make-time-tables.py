#!/usr/bin/python3
"""Writes data/tdb-minus-tt.json and data/leap-seconds.json. Needs Debian's liberfa1, python3-erfa and tzdata."""
import glob
import json
import pathlib
import struct

import erfa
import numpy as np

DATA = pathlib.Path(__file__).resolve().parent.parent / "data"
# Fairhead & Bretagnon (1990), A&A 229, 240: the number of terms for each power of time, and the leading term.
TERMS_PER_POWER = [474, 205, 85, 20, 3]
LEADING_TERM = (1656.674564e-6, 6283.075849991, 6.240054195)
# The correction from the series' IAU planetary masses to JPL's.
MASS_TERMS = [(0.65e-9, 6069.776754, 4.021194), (0.33e-9, 213.299095, 5.543132),
              (-1.96e-9, 6208.294251, 5.696701), (-1.73e-9, 74.781599, 2.4359)]
MASS_QUADRATIC = (0.03638e-6, 0.0, np.pi / 2)


def tdb_series():
    library = pathlib.Path(glob.glob("/usr/lib/*/liberfa.so.1")[0]).read_bytes()
    offset = library.index(struct.pack("=3d", *LEADING_TERM))
    table = np.frombuffer(library, "=f8", 3 * sum(TERMS_PER_POWER), offset).reshape(-1, 3)
    series = [part.tolist() for part in np.split(table, np.cumsum(TERMS_PER_POWER)[:-1])]
    series[0] += MASS_TERMS
    series[2].append(MASS_QUADRATIC)
    for days in np.linspace(-40000, 40000, 200):
        t = days / 365250
        total = sum(t**n * a * np.sin(w * t + p) for n, terms in enumerate(series) for a, w, p in terms)
        assert abs(total - erfa.dtdb(2451545.0, days, 0, 0, 0, 0)) < 1e-13
    return series


def leap_seconds():
    def mjd(ntp_s):
        return 15020 + int(ntp_s) // 86400

    lines = [line.split() for line in open("/usr/share/zoneinfo/leap-seconds.list") if line.strip()]
    return {
        "validUntilMjd": next(mjd(words[1]) for words in lines if words[0] == "#@"),
        "mjdAndTaiMinusUtcS": [[mjd(words[0]), int(words[1])] for words in lines if words[0][0] != "#"],
    }


for name, value in [("tdb-minus-tt", tdb_series()), ("leap-seconds", leap_seconds())]:
    (DATA / f"{name}.json").write_text(json.dumps(value, separators=(",", ":")) + "\n")
