# Shocks between walls and across a seam.
problem:
  equation: euler
  domain: [[-1, 1], [-1, 1]]
  boundary: {left: wall, right: outflow, bottom: periodic, top: periodic}
  initial:
    density: "(x + 0.6)^2 + (y - 0.65)^2 < 0.1 ? 1 : 0.125"
    velocity_x: 0
    velocity_y: 0
    pressure: "(x + 0.6)^2 + (y - 0.65)^2 < 0.1 ? 1 : 0.01"
time: {end: 0.05, steps: 20}
levels: {elements: [12, 24], degree: 3, nodes: 2}
adaptivity: {refine: 1e-3}
output: {frames: 1}
