"""Projects waves on detectors, and turns horizon coordinates into equatorial ones, through LAL and Astropy."""
import json
import sys

import lal
import lalsimulation
import numpy as np


def instant(text_ns):
    return lal.LIGOTimeGPS(*divmod(int(text_ns), 10**9))


def project(*cases):
    def one(start_ns, step, plus, cross, site, ra, dec, psi, short_arms):
        def series(values):
            made = lal.CreateREAL8TimeSeries("h", instant(start_ns), 0, step, lal.StrainUnit, len(values))
            made.data.data = np.array(values, float)
            return made

        detector = lal.Detector(lal.cached_detector_by_prefix[site])
        if short_arms:
            detector.frDetector.xArmMidpoint = detector.frDetector.yArmMidpoint = 1e-3
        strain = lalsimulation.SimDetectorStrainREAL8TimeSeries(series(plus), series(cross), ra, dec, psi, detector)
        return {"startNs": str(strain.epoch.ns()), "values": strain.data.data.tolist()}

    return [one(*case) for case in cases]


def sight(site, ra, dec, psi, times_ns):
    """The two antenna patterns and the delay from the geocenter, at each time."""
    detector = lal.cached_detector_by_prefix[site]
    return [
        [
            *lal.ComputeDetAMResponse(detector.response, ra, dec, psi, lal.GreenwichMeanSiderealTime(when)),
            lal.TimeDelayFromEarthCenter(detector.location, ra, dec, when),
        ]
        for when in map(instant, times_ns)
    ]


def sights(*cases):
    return [sight(*case) for case in cases]


def lal_from_horizon(*cases):
    def one(site, time_ns, azimuth_deg, altitude_deg):
        vertex = lal.cached_detector_by_prefix[site].frDetector
        zenith, seen, sky = lal.SkyPosition(), lal.SkyPosition(), lal.SkyPosition()
        zenith.system, seen.system = lal.COORDINATESYSTEM_GEOGRAPHIC, lal.COORDINATESYSTEM_HORIZON
        zenith.longitude, zenith.latitude = vertex.vertexLongitudeRadians, vertex.vertexLatitudeRadians
        seen.longitude, seen.latitude = np.radians([azimuth_deg, altitude_deg])
        lal.HorizonToSystem(sky, seen, zenith)
        lal.GeographicToEquatorial(sky, sky, instant(time_ns))
        return {"raDeg": np.degrees(sky.longitude), "decDeg": np.degrees(sky.latitude)}

    return [one(*case) for case in cases]


def astropy_from_horizon(*cases):
    """The position by hour angle and the mean sidereal time of UTC, and the one in the ICRS."""
    from astropy import coordinates, time, units
    from astropy.utils import iers

    iers.conf.auto_download = False

    def one(site, time_ns, azimuth_deg, altitude_deg):
        place = coordinates.EarthLocation.from_geocentric(*lal.cached_detector_by_prefix[site].location, unit="m")
        when = time.Time(int(time_ns) // 10**9, int(time_ns) % 10**9 / 1e9, format="gps")
        when.delta_ut1_utc = 0
        frame = {"obstime": when, "location": place}
        seen = coordinates.SkyCoord(azimuth_deg * units.deg, altitude_deg * units.deg, frame="altaz", **frame)
        local = seen.transform_to(coordinates.HADec(**frame))
        ra = when.sidereal_time("mean", "greenwich", "IAU1982") + place.lon - local.ha
        return [{"raDeg": a.deg, "decDeg": b.deg} for a, b in [(ra, local.dec), (seen.icrs.ra, seen.icrs.dec)]]

    return [one(*case) for case in cases]


print(json.dumps(globals()[sys.argv[1]](*json.load(sys.stdin))))
