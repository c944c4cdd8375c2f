# yaml-language-server: $schema=job.schema.json
# A synthetic OGIP light curve of rates, barycentered, rebinned and written as FITS again.
input: ../samples/flare.lc
output: ../out/light-curve
stages:
  - gti
  - barycenter: { orbit: ../samples/pulsar.orb }
  - bin: { dt: 64 }
write: { format: fits }
