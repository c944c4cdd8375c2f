# yaml-language-server: $schema=job.schema.json
# Synthetic photometry with ISO dates and a gap, averaged over ten minutes.
input: ../samples/photometry.csv
output: ../out/csv-table
read: { scale: UTC }
stages:
  - bin: { dt: 600, origin: data }
write: { format: csv }
