# yaml-language-server: $schema=job.schema.json
# A synthetic day of heterodyned data, made with h0 = 1e-24, cos ι = 0.3, a phase of 1.1 and ψ = 0.25.
input: ../samples/heterodyned.csv
output: ../out/pulsar-fit
stages:
  - fitPulsar:
      site: H1
      ra: 83.633218
      dec: 22.014464
      value: [re, im]
      variance: variance
      h0: { from: 0.5e-24, to: 1.5e-24, count: 21 }
      cosIota: { from: -0.2, to: 0.8, count: 21 }
      phaseRad: { from: 0.8, to: 1.4, count: 21 }
      psiRad: { from: -0.05, to: 0.55, count: 21 }
report: [html]
