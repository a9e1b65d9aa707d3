problem:
  equation: burgers
  domain: [0, 1]
  viscosity: 0
  exact:
    u: 'x < 0.3 + t / 2 ? 1 : 0'
  boundary: dirichlet
time:
  end: 0.1
tolerance: 0.001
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
  sensor: u
  decay: exponential
  fit_modes: 4
output:
  frames: 0
  cells: 0
  space_time: false
  checkpoint_steps: 0
