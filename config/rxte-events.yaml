# yaml-language-server: $schema=job.schema.json
# A synthetic RXTE event mode, whose PCU and channel are packed into the event word, with the fine clock correction.
input: ../samples/rxte-events.fits
output: ../out/rxte-events
stages:
  - gti
  - select: { where: { PCUID: [0, 2, 3], CHANNEL: { max: 47 } } }
  - barycenter: { orbit: ../samples/rxte.orb, par: ../samples/rxte.par, clock: ../samples/rxte-tdc.dat }
products:
  frames:
    stages:
      - bin: { dt: 2^-12 }
  profile:
    stages:
      - fold: { par: ../samples/rxte.par, bins: 16 }
