# yaml-language-server: $schema=job.schema.json
# A synthetic LAL text series: as HDF5 for gwpy, and averaged to 32 Hz at the barycenter.
input: ../samples/tone.txt
output: ../out/text-series
products:
  barycentered:
    stages:
      - barycenter: { site: H1, ra: 83.633218, dec: 22.014464 }
      - bin: { dt: 1/32 }
  gwpy:
    write: { format: hdf5 }
