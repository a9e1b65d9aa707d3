# A sine wave breaks at t = 1 / (2 pi) into a moving shock.
problem:
  equation: burgers
  domain: [0, 1]
  boundary: periodic
  initial:
    u: 0.5 + sin(2 * pi * x)
time:
  end: 0.4
  steps: 500
levels:
  elements: [50, 100, 200]
  degree: 6
  nodes: [2, 3, 4]
adaptivity:
  refine: 1e-4
output:
  cells: 2000
