# A polynomial at rest, which the elements hold exactly.
problem:
  equation: convection_diffusion
  velocity: 0
  domain: [[0, 1], [0, 2], [1, 2]]
  boundary: wall
  initial: x^3 * y + 2 * y^2 * z^3 + z * x^2
time: {end: 1, steps: 1}
levels: {elements: 3, degree: 4, nodes: 2}
output: {frames: 1}
