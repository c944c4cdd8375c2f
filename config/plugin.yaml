# yaml-language-server: $schema=job.schema.json
# A job with a plug-in, which is code that runs with your rights.
plugins: [plugins/lab.mjs]
input: ../samples/pulsar.evt
output: ../out/plugin
stages:
  - gti
  - select: [lab.bright]
  - lab.prescale: { keep: 10 }
write: { format: lab.count, options: { label: photons } }
