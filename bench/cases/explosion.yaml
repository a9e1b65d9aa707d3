# The explosion, tuned for a mean density error below 5.2e-4 in the shortest time.
problem:
  equation: euler
  domain: [[-1, 1], [-1, 1]]
  boundary: wall
  constants: {base: 28}
  initial:
    density: "x^2 + y^2 < 0.16 ? 1 : 0.125"
    velocity_x: 0
    velocity_y: 0
    pressure: "x^2 + y^2 < 0.16 ? 1 : 0.1"
time:
  end: 0.25
  cfl: 2.66
levels:
  elements: [base, 2 * base, 4 * base, 8 * base, 16 * base, 32 * base]
  degree: 3
  nodes: 5
method:
  sweeper: explicit
  over_integration: never
  split_form: never
  jump_smoothing: none
adaptivity:
  criterion: henderson
  refine: 1.45e-4
  coarsen: 1.35e-4
output:
  cells: 400
  frames: 0
