title: The four criteria at two step sizes
case: ../../cases/burgers_front.yaml
vary:
  time.steps: [124, 248]
series:
  - name: uniform
    set: {adaptivity: {criterion: none}}
  - name: exact
    set: {adaptivity: {criterion: exact}}
    vary: &thresholds
      adaptivity.refine: [1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8]
  - name: estimator
    set: {adaptivity: {criterion: estimator}}
    vary: *thresholds
  - name: henderson
    set: {adaptivity: {criterion: henderson}}
    vary: *thresholds
  - name: viscosity
    set: {adaptivity: {criterion: viscosity}}
    vary:
      shock_capturing.threshold: [-18, -14, -10, -6, -2]
baseline: uniform
repeats: 9
plots:
  - {x: relative_seconds, y: relative_error}
