# yaml-language-server: $schema=job.schema.json
# A synthetic RXTE binned mode with two energy bands, barycentered by its own BARYTIME column.
input: ../samples/rxte-array.fits
output: ../out/rxte-array
stages:
  - gti
  - barycenter
products:
  frames:
    stages:
      - bin: { dt: 1/8 }
      # xtefitstoframe's two cuts. Leave this stage out to keep every count.
      - veto: { maxZeroRun: 1000, minLength: 10 }
  profile:
    stages:
      - fold: { par: ../samples/rxte.par, bins: 16 }
