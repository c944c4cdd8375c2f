# yaml-language-server: $schema=job.schema.json
# Three precessing binaries from a synthetic table, whose waveforms are not physical. For real ones, write
# `table: NRSur7dq4` and set LAL_DATA_PATH; docs/surrogates.md says where to get the table.
surrogate:
  table: ../samples/surrogate.h5
  parameters:
    { mass2Msun: 25, spin1x: 0.4, spin1y: -0.2, spin1z: 0.3, spin2y: 0.5, distanceMpc: 400, inclinationRad: 0.9 }
  grid:
    mass1Msun: [30, 40, 50]
  give: [polarizations, modes, dynamics]
output: ../out/surrogate
products:
  waveform:
  strain:
    stages:
      - select: { columns: [h_plus, h_cross] }
      - resample: { rate: 1024 }
report: [html]
