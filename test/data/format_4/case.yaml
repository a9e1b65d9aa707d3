problem:
  equation: system
  domain: [0, 1]
  variables: [a, b]
  viscosity: 0.1
  exact:
    a: 'exp(-0.1 * pi^2 * t) * cos(pi * x) * cosh(3 * t)'
    b: 'exp(-0.1 * pi^2 * t) * cos(pi * x) * sinh(3 * t)'
  source:
    a: '3 * b'
    b: '3 * a'
  boundary: wall
time:
  end: 0.1
tolerance: 0.0001
verify: false
method:
  integrator: sdc
  linear_solver: direct
  lax_wendroff: scalar
  over_integration: auto
  projection: interpolation
  jump_smoothing: linear
shock_capturing:
  method: auto
adaptivity:
  criterion: estimator
  decay: exponential
  fit_modes: 4
output:
  frames: 0
  cells: 0
  times: [0.05, 0.15]
  probes: [0.3]
  space_time: false
  checkpoint_steps: 0
