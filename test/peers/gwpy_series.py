"""Reads and writes HDF5 series through gwpy."""
import json
import sys

import astropy.units as u
import numpy as np
from astropy.utils import iers
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries, TimeSeriesDict

iers.conf.auto_download = False
KINDS = {"series": TimeSeries, "spectrum": FrequencySeries}


def read(*cases):
    """Each case is a kind, a path, and the unit that it should have, in Astropy's notation."""
    def one(kind, path, unit):
        series = KINDS[kind].read(path, format="hdf5")
        return {
            "name": series.name,
            "dtype": series.dtype.name,
            "axis": [series.x0.value, series.dx.value, str(series.xunit)],
            "epoch": series.epoch.gps,
            "unit": unit if series.unit == u.Unit(unit) else f"not {unit} but {series.unit!r}",
            "values": [[z.real, z.imag] if isinstance(z, complex) else z for z in series.value.tolist()],
        }

    return [one(*case) for case in cases]


def read_gwosc(path):
    series = TimeSeries.read(path, format="hdf5.gwosc")
    return {"start": series.t0.value, "step": series.dt.value, "values": series.value[np.isfinite(series.value)].tolist()}


def write(folder):
    ramp = np.arange(4)
    strain = TimeSeries(ramp * 1e-21, t0=1126259462.4, sample_rate=4096, unit="strain", name="H1:A", channel="H1:A")
    made = {
        "strain": strain,
        "counts": TimeSeries(ramp.astype("int16"), t0=1e9, dt=0.1, unit="ct", name="L1:B"),
        "complex": TimeSeries((ramp * (1 - 2j)).astype("complex64"), t0=1e9, dt=60, name="z"),
        "times": TimeSeries(ramp * 1.0, times=1e9 + ramp / 4, name="even"),
        "asd": FrequencySeries(ramp * 1e-23, f0=10, df=0.1, epoch=1126259462.5, unit="Hz^(-1/2)", name="H1:ASD"),
        "undated": FrequencySeries(ramp * 1.0, df=0.25, unit="m^2/Hz", name="psd"),
        "fft": TimeSeries([1.0, 0, 0, 0], t0=1e9, dt=0.25, unit="m", name="fft").fft(),
        "several": TimeSeriesDict({"H1:A": strain, "L1:A": TimeSeries(ramp * 2.0, t0=1e9, dt=1, name="L1:A")}),
    }
    for name, series in made.items():
        series.write(f"{folder}/{name}.h5", format="hdf5")


print(json.dumps(globals()[sys.argv[1]](*json.load(sys.stdin))))
