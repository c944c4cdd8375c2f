# yaml-language-server: $schema=job.schema.json
# A synthetic pulsar in a binary: its orbit is removed, and the photons go out as FITS with their phases.
input: ../samples/binary.evt
output: ../out/binary-pulsar
stages:
  - gti:
      housekeeping: { file: ../samples/pulsar.mkf, where: { COR: { above: 4 } } }
      trim: 5
      minLength: 60
  - barycenter: { orbit: ../samples/pulsar.orb, par: ../samples/binary.par }
  - demodulate: { par: ../samples/binary.par }
products:
  photons:
    stages:
      - phase: { par: ../samples/binary.par, column: PULSE_PHASE }
    write: { format: fits }
  profile:
    stages:
      - fold: { par: ../samples/binary.par, bins: 16 }
  search:
    stages:
      - search: { frequency: { min: 401.07, max: 401.08 } }
