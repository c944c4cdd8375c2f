export { kruskalWallisTest, rankSumTest, welchTest } from "./compare.js";
export { meanInterval, normalInterval, poissonInterval, qqPlot } from "./confidence.js";
export { kendallTest, spearmanTest } from "./correlation.js";
export { fitLine, lowess } from "./fit.js";
export { ksTest } from "./kolmogorov.js";
export { moments } from "./moments.js";
export { boxPlot, ecdf, histogram, quantiles } from "./quantiles.js";
export { bootstrapInterval, permutationTest } from "./resample.js";
export { steadyRateTest, steadyValueTest } from "./steady.js";
