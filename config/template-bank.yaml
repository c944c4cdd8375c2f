# yaml-language-server: $schema=job.schema.json
# A synthetic bank of aligned-spin binaries: pairwise projections, and a 3-D scatter in the Mathematica notebook.
input: ../samples/bank.csv
output: ../out/template-bank
products:
  main:
    stages:
      - bank: { columns: [mass1, mass2, chi_eff], gray: chirp_mass, count: 226, pointSize: 0.02 }
  summary:
    stages: [stats]
report: [html, ipynb, nb]
