problem:
  equation: convection_diffusion
  domain: [[-1, 1], [0, 1], [2, 3]]
  viscosity: 0.01
  velocity:
    - 1
    - '-0.5'
    - '0.5'
  exact: 'exp(-((x - t)^2 + (y - 0.6 + t / 2)^2 + (z - 2.4 - t / 2)^2) / (0.04 * (t + 0.5))) / (1 + 2 * t)^1.5'
  boundary: dirichlet
time:
  end: 0.05
tolerance: 0.01
verify: false
levels:
  elements: 4
  degree: 3
method:
  integrator: sdc
  lax_wendroff: scalar
  over_integration: auto
  split_form: auto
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
