# yaml-language-server: $schema=job.schema.json
# A synthetic 10 Hz tone in noise: band-passed, as a density, and brought down to 0 Hz at a lower rate.
input: ../samples/tone.txt
output: ../out/filter
products:
  band: { stages: [{ filter: { band: bandpass, order: 2, cutoff: [5, 20] } }] }
  density: { stages: [{ spectrum: { segment: 1 } }] }
  baseband: { stages: [{ heterodyne: { frequency: 10 } }, { resample: { rate: 16 } }] }
report: [html]
