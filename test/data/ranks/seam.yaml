# A viscous spot crosses both periodic seams, with given steps and levels.
problem:
  equation: convection_diffusion
  velocity: [1, -0.7]
  viscosity: 2e-3
  domain: [[0, 1.5], [0, 1]]
  boundary: periodic
  initial: exp(12 * (cos(2 * pi * (x - 1.4) / 1.5) + cos(2 * pi * (y - 0.1)) - 2))
time: {end: 0.24, steps: 12}
levels: {elements: [12, 24, 48], degree: 4, nodes: 2}
adaptivity: {refine: 3e-6, coarsen: 3e-7}
output: {frames: 2, cells: 30, times: [0.12], probes: [[0.75, 0.5], [1.5, 0], [0.02, 0.93]]}
