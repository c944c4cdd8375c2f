# yaml-language-server: $schema=job.schema.json
# A synthetic pulsar, whose pulse shows only once the times are barycentered.
input: ../samples/pulsar.evt
output: ../out/sample
stages:
  - gti
  - select: { where: { ENERGY: { min: 0.3, max: 10 } }, predicates: ["!flagged"] }
  - barycenter: { orbit: "{dir}/{stem}.orb", par: "{dir}/{stem}.par" }
products:
  profile:
    stages:
      - fold: { par: "{dir}/{stem}.par", bins: 32 }
  fast:
    stages:
      - bin: { dt: 1/4096 }
  curve:
    stages:
      - bin: { dt: 1, bands: { column: ENERGY, ranges: { soft: { below: 2 }, hard: { min: 2 } } } }
    write: { timeColumn: true }
report: [html, ipynb, nb]
