# error is the L2 difference from the paper's reference discretisation, and mean_error that from Athena++.
title: Shu-Osher, adaptive and on each level alone
case: ../../cases/shu_osher.yaml
series:
  - name: adaptive
  - name: level 1
    set: {levels: {elements: 100, degree: 8, nodes: 5}, method: {sweeps: 4}, adaptivity: null}
  - name: level 2
    set: {levels: {elements: 200, degree: 8, nodes: 7}, method: {sweeps: 4}, adaptivity: null}
  - name: level 3
    set: {levels: {elements: 400, degree: 8, nodes: 9}, method: {sweeps: 4}, adaptivity: null}
  - name: adaptive, the paper's viscosity
    set: {shock_capturing.method: viscosity}
baseline: level 3
reference:
  set: {levels: {elements: 400, degree: 11, nodes: 9}, time.step: 0.0005, method: null, adaptivity: null}
  cells: ../../reference/shu_osher.csv
repeats: 5
pictures: true
plots:
  - {x: seconds, y: error}
  - {x: seconds, y: mean_error}
