"""Prints scipy's results for filter designs and signal stages, as JSON.

    python3 scripts/make-signal-fixtures.py > test/fixtures/signal-scipy.json

With --wide it prints many more cases and every value, for test/peers/signal.test.ts.
"""

import itertools
import json
import sys

import numpy as np
import scipy
from scipy import signal

WIDE = "--wide" in sys.argv
RATE = 1024
LENGTH = 3001
FAMILIES = {"butterworth": "butter", "chebyshev1": "cheby1", "chebyshev2": "cheby2", "elliptic": "ellip", "bessel": "bessel"}
CUTOFFS = {"lowpass": 100, "highpass": 60, "bandpass": [35, 350], "bandstop": [55, 65]}
LIMITS = [(100, 140), (140, 100), ([100, 200], [60, 250]), ([60, 250], [100, 200])]
WINDOWS = ["boxcar", "bartlett", "hann", "hamming", "blackman", "blackmanharris", "flattop", {"kaiser": 8.5}, {"tukey": 0.25}]


def noise(seed, length):
    """The Park-Miller generator on a sine and an offset, as in test/signal/support.ts."""
    values = np.empty(length)
    for n in range(length):
        seed = seed * 48271 % 2147483647
        values[n] = seed / 2147483647 - 0.25 + np.sin(0.37 * n)
    return values


def kept(values):
    """The length and peak of an array, and the values at every `stride`th place."""
    values = np.asarray(values)
    stride = 1 if WIDE else max(1, len(values) // 7) | 1
    parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
    rounded = [[float(f"{value:.13g}") for value in part[::stride]] for part in parts]
    return {"length": len(values), "peak": float(f"{np.abs(values).max():.4g}"), "stride": stride, "parts": rounded}


def window_of(window):
    return next(iter(window.items())) if isinstance(window, dict) else window


def zpk_of(options, analog):
    scale, rate = (2 * np.pi, None) if analog else (1, RATE)
    losses = {"rp": options.get("ripple"), "rs": options.get("attenuation")}
    common = {"analog": analog, "ftype": FAMILIES[options["family"]], "output": "zpk", "fs": rate}
    if "order" in options:
        return signal.iirfilter(options["order"], np.multiply(options["cutoff"], scale), btype=options["band"], **losses, **common)
    edges = [np.multiply(options[key], scale) for key in ("pass", "stop")]
    return signal.iirdesign(*edges, losses["rp"], losses["rs"], **common)


def recursive_designs():
    for i, (family, band) in enumerate(itertools.product(FAMILIES, CUTOFFS)):
        for order in [1, 2, 3, 4, 5, 8, 11, 16, 24] if WIDE else [3 + i % 3]:
            options = {"family": family, "band": band, "order": order, "cutoff": CUTOFFS[band]}
            if family in ("chebyshev1", "elliptic"):
                options["ripple"] = 0.5
            if family in ("chebyshev2", "elliptic"):
                options["attenuation"] = 60 if order < 12 else 120
            yield options
    for family, (passband, stopband) in itertools.product(list(FAMILIES)[:4], LIMITS):
        for ripple, attenuation in [(1, 40), (0.1, 70), (3, 25)] if WIDE else [(1, 40)]:
            yield {"family": family, "pass": passband, "stop": stopband, "ripple": ripple, "attenuation": attenuation}


def is_searched(options):
    """scipy moves a band-stop filter's edges by a search that stops at 1e-5, so only its order can be compared."""
    return isinstance(options.get("pass"), list) and options["pass"][0] < options["stop"][0]


def designs():
    frequencies = np.linspace(3, 500, 200)
    for options, analog in itertools.product(recursive_designs(), [False, True]):
        zpk = zpk_of(options, analog)
        _, response = signal.freqs_zpk(*zpk, 2 * np.pi * frequencies) if analog else signal.freqz_zpk(*zpk, frequencies, fs=RATE)
        case = {"options": options, "analog": analog, "poles": len(zpk[1])}
        yield case if is_searched(options) else {**case, "response": kept(response)}


def stages():
    real, other = noise(1, LENGTH), noise(2, LENGTH)
    for x in [real, real + 1j * other]:
        complex_input = np.iscomplexobj(x)
        for i, (stage, options, expected) in enumerate(stage_results(x, other)):
            if WIDE or not complex_input or stage != "filter" or i % 8 == 0:
                yield {"stage": stage, "options": options, "complex": complex_input, "expected": kept(expected)}


def stage_results(x, other):
    for options in recursive_designs():
        if not is_searched(options):
            yield "filter", options, signal.sosfilt(signal.zpk2sos(*zpk_of(options, False)), x)
    firs = itertools.product(WINDOWS, CUTOFFS, [10, 64, 300])
    for window, band, order in itertools.islice(firs, 0, None, 1 if WIDE else 11):
        taps = signal.firwin(order + 1, CUTOFFS[band], window=window_of(window), pass_zero=band, fs=RATE)
        options = {"family": "fir", "band": band, "order": order, "cutoff": CUTOFFS[band], "window": window}
        yield "filter", options, signal.lfilter(taps, 1, x)
    b, a = signal.cheby1(5, 1, 0.3)
    yield "filter", {"b": list(2 * b), "a": list(2 * a)}, signal.lfilter(b, a, x)
    sections = signal.ellip(5, 1, 50, 0.2, output="sos")
    yield "filter", {"sections": sections.tolist()}, signal.sosfilt(sections, x)
    b, a = [300.0, 0.0], [1.0, 300.0, 250000.0]
    yield "filter", {"b": b, "a": a, "domain": "s"}, signal.lfilter(*signal.bilinear(b, a, RATE), x)

    for up, down in itertools.product([1, 2, 3, 7, 160], [1, 2, 5, 16, 147]) if WIDE else [(1, 4), (3, 1), (2, 3), (160, 147)]:
        if up < 20 * down:
            yield "resample", {"up": up, "down": down}, signal.resample_poly(x, up, down)
    yield "resample", {"rate": 256, "kaiser": 9}, signal.resample_poly(x, 1, 4, window=("kaiser", 9))

    for length in [1, 2, 5, 47, 48, 129, 1000] if WIDE else [4, 61]:
        kernel = np.round(noise(3, length), 2)
        yield "convolve", {"kernel": list(kernel)}, signal.convolve(x, kernel, "same", "direct")
        yield "convolve", {"kernel": list(kernel), "align": "start"}, signal.lfilter(kernel, 1, x)
    yield "difference", {"order": 2}, np.diff(x, 2, prepend=[0, 0])
    for lags in [0, 1, 64, 700, 3000] if WIDE else [100]:
        middle = slice(LENGTH - 1 - lags, LENGTH + lags)
        options = {"maxLag": f"{lags}/{RATE}", "normalization": "sum"}
        yield "correlate", options, signal.correlate(x, x, method="direct")[middle]
        yield "correlate", {**options, "series": True}, signal.correlate(x, other, method="direct")[middle]

    two_sided = np.iscomplexobj(x)
    rising = (lambda values: np.fft.fftshift(values, axes=0)) if two_sided else (lambda values: values)
    welches = itertools.product(WINDOWS, [256, 250, 101, 2, 3001], [0, 0.5, 0.75], ["mean", "linear", "none"])
    for window, length, overlap, detrend in itertools.islice(welches, 0, None, 2 if WIDE else 41):
        if length == 2 and detrend == "linear":
            continue
        common = {
            "window": window_of(window),
            "nperseg": length,
            "noverlap": int(length * overlap),
            "detrend": {"mean": "constant", "linear": "linear", "none": False}[detrend],
            "return_onesided": not two_sided,
        }
        options = {"window": window, "length": length, "overlap": overlap, "detrend": detrend}
        yield "spectrum", options, rising(signal.welch(x, RATE, **common)[1])
        if length == 250:
            yield "spectrum", {**options, "dynamic": True}, rising(signal.spectrogram(x, RATE, **common)[2]).T.ravel()
    yield "spectrum", {"segment": 0.25}, rising(signal.welch(x, RATE, nperseg=256, return_onesided=not two_sided)[1])
    for length in [*range(2, 40), 1024, 2187, 2999, 3001, 5000] if WIDE else [6, 1024, 3001, 5000]:
        yield "fft", {"length": length}, rising((np.fft.fft if two_sided else np.fft.rfft)(x, length)) / RATE


def systems():
    """Impulse responses and group delays of given polynomials, some with repeated poles."""
    pair = [0.6 + 0.5j, 0.6 - 0.5j]
    for b, poles in [([1], [0.9] * 3), ([1, 2, 3, 4, 5], [0.5, -0.25]), ([0, 0, 1, 0.5], [*pair, *pair, 0.3]), ([2, 1], [1, 1, 0.2])]:
        a = np.poly(poles).real
        delay = signal.group_delay((b, a), np.linspace(0.01, 0.49, 50), fs=1)[1]
        response = signal.lfilter(b, a, signal.unit_impulse(60))
        yield {"options": {"b": b, "a": list(a)}, "step": 1, "impulse": kept(response), "delay": kept(delay)}
    pair = [-0.5 + 3j, -0.5 - 3j]
    for b, poles in [([1], [-2] * 3), ([1, 0, 2], [*pair, *pair]), ([1, 3], [0, 0, -1.1])]:
        a = np.poly(poles).real
        response = signal.impulse((b, a), T=np.arange(60) * 0.125)[1]
        yield {"options": {"b": b, "a": list(a), "domain": "s"}, "step": 0.125, "impulse": kept(response)}


def lines(cases):
    return "[\n" + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]"


origin = f"scipy {scipy.__version__}, by scripts/make-signal-fixtures.py"
print(f'{{"origin":"{origin}","rateHz":{RATE},"length":{LENGTH},')
print(f'"designs":{lines(designs())},\n"stages":{lines(stages())},\n"systems":{lines(systems())}}}')
