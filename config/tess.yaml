# yaml-language-server: $schema=job.schema.json
# Synthetic transits in the layout of TESS and Kepler light curves, which arrive barycentered.
input: ../samples/transit.fits
output: ../out/tess
stages:
  - select: { where: { QUALITY: 0 } }
products:
  hourly:
    stages:
      - bin: { dt: 3600 }
    write: { timeColumn: true }
  transit:
    stages:
      - fold: { frequency: 1/108000, epoch: MJD 59299.5, bins: 50 }
