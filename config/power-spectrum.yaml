# yaml-language-server: $schema=job.schema.json
# Power spectra of the synthetic 205.5 Hz pulsar. Its pulse stands out above the Poisson level of 2.
input: ../samples/pulsar.evt
output: ../out/power-spectrum
stages:
  - gti
  - barycenter: { orbit: ../samples/pulsar.orb, par: ../samples/pulsar.par }
  - bin: { dt: 1/1024 }
products:
  leahy: { stages: [{ spectrum: { segment: 64, normalization: leahy } }] }
  rms: { stages: [{ spectrum: { segment: 64, normalization: rms, logRebin: 0.02 } }] }
  dynamic: { stages: [{ spectrum: { segment: 2, normalization: leahy, dynamic: 64 } }] }
report: [html]
