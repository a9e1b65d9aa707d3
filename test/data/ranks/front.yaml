# A front enters through two sides, with local steps.
problem:
  equation: burgers
  viscosity: 2e-2
  domain: [[-1, 1], [-1, 1]]
  boundary: dirichlet
  exact: 1 - tanh((x + y + 1 - 2 * t) / (2 * viscosity))
time: {end: 0.2, steps: 12}
levels: {elements: [10, 20, 40], degree: 3, nodes: 2}
method: {coupling: local_steps}
adaptivity: {refine: 1e-4, coarsen: 1e-5}
output: {frames: 2, cells: 30, times: [0.11], probes: [[-0.4, -0.4], [0, -1]]}
