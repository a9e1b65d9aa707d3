# A viscous spot crosses the periodic corner of a box, with given steps and levels.
problem:
  equation: convection_diffusion
  velocity: [1, -0.7, 0.8]
  viscosity: 2e-3
  domain: [[0, 1.5], [0, 1], [0, 1]]
  boundary: periodic
  initial: exp(6 * (cos(2 * pi * (x - 1.45) / 1.5) + cos(2 * pi * (y - 0.05)) + cos(2 * pi * (z - 0.95)) - 3))
time: {end: 0.08, steps: 8}
levels: {elements: [6, 12, 24], degree: 2, nodes: 2}
adaptivity: {refine: 1e-3, coarsen: 1e-4}
output: {frames: 2, cells: 6, times: [0.04], probes: [[0.75, 0.5, 0.5], [1.5, 0, 1]]}
