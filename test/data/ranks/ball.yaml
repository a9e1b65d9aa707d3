# A ball of gas bursts beside a wall and a seam.
problem:
  equation: euler
  domain: [[-1, 1], [-1, 1], [-1, 1]]
  boundary: {left: wall, right: outflow, bottom: periodic, top: periodic, back: outflow, front: wall}
  definitions: {inside: (x + 0.6)^2 + (y - 0.65)^2 + (z - 0.3)^2 < 0.1}
  initial:
    density: "inside ? 1 : 0.125"
    velocity_x: 0
    velocity_y: 0
    velocity_z: 0
    pressure: "inside ? 1 : 0.01"
time: {end: 0.03, steps: 8}
levels: {elements: [5, 10], degree: 3, nodes: 3}
method: {sweeper: explicit}
adaptivity: {refine: 3e-3}
output: {frames: 1}
