# A jump that opens into a fan through u = 0, where a scheme without enough entropy leaves it standing.
problem:
  equation: burgers
  domain: [0, 1]
  boundary: dirichlet
  initial:
    u: "x < 0.5 ? -1 : 1"
time:
  end: 0.3
  steps: 500
levels:
  elements: [50, 100, 200]
  degree: 6
  nodes: [2, 3, 4]
adaptivity:
  refine: 1e-4
output:
  cells: 2000
