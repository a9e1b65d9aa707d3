problem:
  equation: convection_diffusion
  mesh: 'case_mesh.msh'
  viscosity: 0.001
  velocity:
    - '-y'
    - x
  exact: '((x^2 + y^2) / 4)^3 * cos(6 * (atan2(y, x) - t))'
  boundary:
    cuts: periodic
    inner_wall: dirichlet
    group_17: dirichlet
time:
  end: 0.1
tolerance: 1e-05
verify: false
levels:
  elements: 1
  degree: 4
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
  solution_table: false
  cells: 0
  space_time: false
  checkpoint_steps: 0
