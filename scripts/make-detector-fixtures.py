"""Writes test/fixtures/detector-astropy.json: ecliptic and galactic positions in the ICRS, from astropy."""
import json
from pathlib import Path

import astropy
from astropy.coordinates import SkyCoord

POINTS = [(0, 0), (184.5575, -5.7843), (300, 89.5), (-45, -60)]


def icrs(frame):
    places = [SkyCoord(*point, unit="deg", frame=frame).icrs for point in POINTS]
    return [[*point, place.ra.deg, place.dec.deg] for point, place in zip(POINTS, places)]


fixture = {
    "origin": f"astropy {astropy.__version__}",
    "ecliptic": icrs("barycentricmeanecliptic"),
    "galactic": icrs("galactic"),
}
(Path(__file__).parent.parent / "test/fixtures/detector-astropy.json").write_text(json.dumps(fixture, indent=2) + "\n")
