"""Writes test/fixtures/stats.json: what scipy, numpy and statsmodels give on synthetic samples.

Needs Debian's python3-scipy and python3-statsmodels. A case is [function, arguments, answer], and an argument
"$name" stands for one of the samples.
"""
import json
from pathlib import Path

import numpy as np
import scipy
import statsmodels
import statsmodels.api as sm
from matplotlib.cbook import boxplot_stats
from scipy import special, stats

rng = np.random.default_rng(20261221)
S = {
    "few": rng.normal(0, 1, 6).round(4),
    "several": rng.normal(0.8, 2, 8).round(4),
    "normal": rng.normal(0, 1, 30).round(4),
    "skewed": rng.exponential(1, 30).round(4),
    "wide": rng.normal(0.1, 1.2, 140).round(5),
    "long": rng.normal(0.1, 1, 200).round(5),
    "counts": rng.poisson(3, 30),
    "more": rng.poisson(4.5, 30),
    "weights": rng.integers(1, 6, 30),
    "exposure": rng.uniform(0.3, 1, 30).round(3),
    "time": np.sort(rng.uniform(0, 100, 30)).round(3),
    "steps": np.arange(200),
    "six": np.arange(6),
}
S["bright"] = rng.poisson(60 * S["exposure"])
S["rising"] = (0.03 * S["time"] + rng.normal(0, 0.5, 30) + 9 * (np.arange(30) == 11)).round(4)
S["strain"] = np.array([float(f"{value}e-21") for value in S["normal"]])
S["epoch"] = S["time"] + 1.3e9
cases = []


def case(name, arguments, answer):
    cases.append([name, arguments, answer])


def result(found, **more):
    return {"statistic": found[0], "pValue": found[1], **more}


def interval(estimate, ends):
    return {"estimate": estimate, "low": ends[0], "high": ends[1]}


PROBABILITIES = [0, 0.01, 0.25, 0.5, 0.6, 0.75, 0.999, 1]
for name in ["few", "skewed", "counts", "strain", "wide"]:
    x = S[name]
    d = stats.describe(x)
    shape = {"skewness": d.skewness, "kurtosis": d.kurtosis, "min": d.minmax[0], "max": d.minmax[1]}
    case("moments", [f"${name}"], {"count": d.nobs, "mean": d.mean, "variance": d.variance, **shape})
    case("quantiles", [f"${name}", PROBABILITIES], np.quantile(x, PROBABILITIES))
    case("meanInterval", [f"${name}", 0.9], interval(x.mean(), stats.t.interval(0.9, len(x) - 1, x.mean(), stats.sem(x))))
    counts, edges = np.histogram(x, 7)
    case("histogram", [f"${name}", 7], {"edges": edges, "counts": counts})
    box = boxplot_stats(x)[0]
    ends = {"low": box["whislo"], "high": box["whishi"], "outliers": np.sort(box["fliers"])}
    case("boxPlot", [f"${name}"], {"q1": box["q1"], "median": box["med"], "q3": box["q3"], **ends})

# Whole-number weights are repeats.
repeated = np.repeat(S["skewed"], S["weights"])
shape = {"skewness": stats.skew(repeated), "kurtosis": stats.kurtosis(repeated)}
case("moments", ["$skewed", "$weights"], {"mean": repeated.mean(), "variance": repeated.var() * 30 / 29, **shape})
case("quantiles", ["$skewed", PROBABILITIES, "$weights"], np.quantile(repeated, PROBABILITIES, method="averaged_inverted_cdf"))
case("quantiles", ["$few", [0.25, 0.5], [2] * 6], np.quantile(S["few"], [0.25, 0.5], method="averaged_inverted_cdf"))
case("histogram", ["$counts", [1, 2, 4, 5], "$exposure"], {"counts": np.histogram(S["counts"], [1, 2, 4, 5], weights=S["exposure"])[0]})
level = sm.WLS(S["skewed"], np.ones(30), S["exposure"]).fit()
case("meanInterval", ["$skewed", 0.95, "$exposure"], interval(level.params[0], level.conf_int(0.05)[0]))
distinct = np.unique(S["counts"])
case("ecdf", ["$counts"], {"values": distinct, "fractions": sm.distributions.ECDF(S["counts"])(distinct)})
case("ecdf", ["$counts", "$weights"], {"fractions": sm.distributions.ECDF(np.repeat(S["counts"], S["weights"]))(distinct)})
case("qqPlot", ["$several"], dict(zip(["expected", "observed"], stats.probplot(S["several"], fit=False))))

for n, exposure, level in [(0, 1, 0.95), (1, 0.25, 0.6827), (7, 3, 0.99), (150, 10, 0.9973), (46849, 1200, 0.95), (20_000_000, 2000, 0.95)]:
    low = stats.chi2.ppf((1 - level) / 2, 2 * n) / 2 if n else 0
    high = stats.chi2.isf((1 - level) / 2, 2 * n + 2) / 2
    case("poissonInterval", [n, exposure, level], interval(n / exposure, [low / exposure, high / exposure]))
case("normalInterval", [3, 0.5, 0.999], interval(3, stats.norm.interval(0.999, 3, 0.5)))
for degrees in [1, 2.5, 40, 1e6]:
    # t.ppf of this scipy stops near 1e-8, so its incomplete beta function is inverted directly.
    share = special.betaincinv(0.5, degrees / 2, 0.95)
    t = np.sqrt(degrees * share / (1 - share))
    case("normalInterval", [0, 1, 0.95, degrees], interval(0, [-t, t]))

rate = S["bright"].sum() / S["exposure"].sum()
case("steadyRateTest", ["$bright", "$exposure"], result(stats.chisquare(S["bright"], rate * S["exposure"]), degrees=29, rate=rate))
case("steadyRateTest", ["$bright"], result(stats.chisquare(S["bright"])))
case("steadyRateTest", ["$counts", [1] * 30, 0], result(stats.chisquare(S["counts"])))
case("steadyRateTest", ["$counts", [1] * 30, 4.5 * S["counts"].mean()], result(stats.chisquare(S["counts"].reshape(6, 5).sum(1)), degrees=5))
level = sm.WLS(S["normal"], np.ones(30), S["exposure"] ** -2.0).fit()
case("steadyValueTest", ["$normal", "$exposure"], result([level.ssr, stats.chi2.sf(level.ssr, 29)], mean=level.params[0]))
for degrees in [1, 2, 29, 199, 511, 1e4, 2e5, 2.1e5, 8e6, 1e9]:
    for z in [-0.6, 0.1, 3, 12]:
        x = round(degrees + z * (2 * degrees) ** 0.5, 3)
        case("chiSquaredTail", [x, degrees], stats.chi2.sf(x, degrees))
for degrees in [1, 3.7, 58, 510, 1e5]:
    for t in [1e-4, 0.7, 1.01, 2.99, 3.01, 25]:
        case("studentTails", [t, degrees], 2 * stats.t.sf(t, degrees))

for name in ["few", "several", "normal", "skewed", "wide", "long"]:
    case("ksTest", [f"${name}", "normalCdf"], result(stats.kstest(S[name], "norm")))
for n in [1, 2, 5, 20, 140, 141, 1000, 20_000, 100_000]:
    for z in [0.2, 0.55, 0.9, 1.4, 1.7, 2.1, 4]:
        d = round(z / n**0.5, 7)
        if d < 1:
            case("kolmogorovTail", [d, n], stats.kstwo.sf(d, n))
for a, b in [("few", "several"), ("several", "wide"), ("normal", "skewed"), ("counts", "more"), ("wide", "long"), ("bright", "few"), ("few", "counts")]:
    x, y, both = S[a], S[b], [f"${a}", f"${b}"]
    case("ksTest", both, result(stats.ks_2samp(x, y)))
    case("welchTest", both, result(stats.ttest_ind(x, y, equal_var=False)))
    case("rankSumTest", both, result(stats.mannwhitneyu(x, y)))
for names in [("few", "several"), ("counts", "more", "weights"), ("normal", "skewed", "wide", "few")]:
    case("kruskalWallisTest", [[f"${name}" for name in names]], result(stats.kruskal(*[S[name] for name in names])))

for a, b in [("six", "few"), ("time", "rising"), ("time", "counts"), ("counts", "more"), ("steps", "long"), ("epoch", "strain")]:
    x, y, both = S[a], S[b], [f"${a}", f"${b}"]
    case("spearmanTest", both, result(stats.spearmanr(x, y)))
    case("kendallTest", both, result(stats.kendalltau(x, y)))
    line = stats.linregress(x, y)
    errors = {"slopeError": line.stderr, "interceptError": line.intercept_stderr}
    case("fitLine", both, {"slope": line.slope, "intercept": line.intercept, "pValue": line.pvalue, **errors})
line = sm.WLS(S["rising"], sm.add_constant(S["time"]), S["exposure"]).fit()
errors = {"slopeError": line.bse[1], "interceptError": line.bse[0]}
case("fitLine", ["$time", "$rising", "$exposure"], {"slope": line.params[1], "intercept": line.params[0], "pValue": line.pvalues[1], **errors})
for a, b, span, passes in [("time", "rising", 2 / 3, 3), ("time", "rising", 0.25, 0), ("normal", "skewed", 0.4, 2), ("counts", "rising", 0.8, 1)]:
    smooth = sm.nonparametric.lowess(S[b], S[a], span, passes, return_sorted=False)
    case("lowess", [f"${a}", f"${b}", {"span": span, "iterations": passes}], smooth)


def difference(a, b):
    return np.mean(a) - np.mean(b)


for side in ["two-sided", "greater", "less"]:
    for a, b in [(S["few"], S["several"]), (S["counts"][:5], S["more"][:7])]:
        found = stats.permutation_test((a, b), difference, vectorized=False, alternative=side)
        case("permutationTest", [[a, b], "difference", {"alternative": side}], result([found.statistic, found.pvalue]))
found = stats.permutation_test((S["few"],), lambda y: y @ S["six"], vectorized=False, permutation_type="pairings")
case("permutationTest", [["$few"], "tilt"], result([found.statistic, found.pvalue]))


class Draws(np.random.RandomState):
    """The generator of src/stats/random.ts, so that scipy resamples the very rows that baryframe does."""

    def __init__(self, seed):
        super().__init__()
        self.start = seed

    def randint(self, low, high, size, dtype=None):
        bits = (self.start + 0x9E3779B9 * np.arange(1, np.prod(size) + 1)).astype(np.uint32)
        bits = (bits ^ (bits >> 16)) * np.uint32(0x85EBCA6B)
        bits = (bits ^ (bits >> 13)) * np.uint32(0xC2B2AE35)
        return (((bits ^ (bits >> 16)) + 0.5) / 2**32 * high).astype(int).reshape(size)


for name, function, seed in [("mean", np.mean, 1), ("median", np.median, 77)]:
    found = stats.bootstrap((S["skewed"],), function, n_resamples=999, confidence_level=0.9, method="percentile", random_state=Draws(seed))
    options = {"resamples": 999, "level": 0.9, "seed": seed}
    case("bootstrapInterval", ["$skewed", name, options], interval(function(S["skewed"]), found.confidence_interval))


def compact(value):
    return json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())


origin = f"scripts/make-stats-fixture.py: scipy {scipy.__version__}, numpy {np.__version__}, statsmodels {statsmodels.__version__}"
lines = ",\n".join(map(compact, cases))
text = f'{{"origin":{compact(origin)},\n"samples":{compact(S)},\n"cases":[\n{lines}\n]}}\n'
(Path(__file__).parent.parent / "test/fixtures/stats.json").write_text(text)
