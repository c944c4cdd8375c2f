# yaml-language-server: $schema=job.schema.json
# Sky positions of synthetic bursts from their arrival times. Read as text, the times keep their nanoseconds.
input: ../samples/arrivals.csv
output: ../out/triangulation
read:
  types: { H1: string, L1: string, V1: string, K1: string }
stages:
  - triangulate: { sites: [H1, L1, V1, K1], sigma: 1.0e-4 }
write: { format: csv }
report: [html]
