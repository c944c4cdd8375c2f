# yaml-language-server: $schema=job.schema.json
# A synthetic monitor in JSON Lines, averaged over the samples that were taken in lock.
input: ../samples/monitor.jsonl
output: ../out/json-lines
stages:
  - select: { where: { locked: true } }
  - bin: { dt: 2 }
write: { format: jsonl }
