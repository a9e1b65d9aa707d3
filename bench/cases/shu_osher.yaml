# Shu and Osher's problem, tuned for a mean density error below 1.1e-3 in the least time.
problem:
  equation: euler
  domain: [-5, 5]
  boundary: dirichlet
  constants:
    fineness: 1  # scales the mesh, for the work-precision plot
  initial:
    density: "x < -4 ? 3.857143 : 1 + 0.2 * sin(5 * x)"
    velocity: "x < -4 ? 2.629369 : 0"
    pressure: "x < -4 ? 10.33333 : 1"
time:
  end: 1.8
  cfl: 2
levels:
  elements: [200 * fineness, 400 * fineness, 800 * fineness, 1600 * fineness]
  degree: 4
  nodes: [2, 2, 2, 5]
method:
  cycles: 1
  coarse_sweeps: 1
adaptivity:
  criterion: henderson
  refine: 6e-4 / fineness
  coarsen: 2e-4 / fineness
output:
  cells: 2000
