# The oblique front with given levels and steps, to compare adaptive with uniform refinement.
# The second half of the front's path would mirror the first.
problem:
  equation: burgers
  viscosity: 5e-3
  domain: [[-1, 1], [-1, 1]]
  boundary: dirichlet
  exact:
    u: 1 - tanh((x + y + 1 - 2 * t) / (2 * viscosity))
time:
  end: 0.5
  steps: 300
levels:
  elements: [12, 24, 48, 96]
  degree: 6
  nodes: 3
method:
  sweeper: imex_lu
  cycles: 2
adaptivity:
  refine: 1e-6
output:
  frames: 0
