# yaml-language-server: $schema=job.schema.json
# Synthetic strain in GWOSC's layout. Each stretch that passes the flag becomes a LAL text series.
input: ../samples/tone-gwosc.hdf5
output: ../out/gwosc
read: { quality: CBC_CAT2 }
write: { format: lal }
