# A pressure ratio of 1e5 drives a shock with a thin dense shell behind it.
problem:
  equation: euler
  domain: [0, 1]
  boundary: dirichlet
  initial:
    density: 1
    velocity: 0
    pressure: "x < 0.5 ? 1000 : 0.01"
time:
  end: 0.012
  steps: 1000
levels:
  elements: [50, 100, 200]
  degree: 6
  nodes: [2, 3, 4]
adaptivity:
  refine: 1e-4
output:
  cells: 2000
