# Shu and Osher's problem, tuned for a mean density error below 1.1e-3 in the shortest time.
# With twice the fineness the error is below 4.7e-4.
problem:
  equation: euler
  domain: [-5, 5]
  boundary: dirichlet
  constants:
    fineness: 1  # scales the mesh
    base: 32 * fineness
  initial:
    density: "x < -4 ? 3.857143 : 1 + 0.2 * sin(5 * x)"
    velocity: "x < -4 ? 2.629369 : 0"
    pressure: "x < -4 ? 10.33333 : 1"
time:
  end: 1.8
  cfl: 1.8
levels:
  elements: [base, 2 * base, 4 * base, 8 * base, 16 * base, 32 * base, 64 * base]
  degree: 4
  nodes: 5
method:
  coupling: local_steps
  sweeper: imex_ab2
  sweeps: 1
adaptivity:
  criterion: henderson
  refine: 1e-3 / fineness^1.7
  coarsen: 1e-3 / fineness^1.7
output:
  cells: 2000
