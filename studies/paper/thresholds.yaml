title: Thresholds for the exact error
case: ../../cases/burgers_front.yaml
series:
  - name: uniform
    set: {adaptivity: {criterion: none}}
  - name: exact
    set: {adaptivity: {criterion: exact}}  # coarsen is then refine / 1000
    vary:
      adaptivity.refine: [1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8]
baseline: uniform
repeats: 9
plots:
  - {x: adaptivity.refine, y: [relative_seconds, relative_error]}
