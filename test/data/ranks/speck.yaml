# So few elements that most ranks have none, on any level. A reaction acts in them.
problem:
  equation: system
  variables: [a, b]
  domain: [[0, 1], [0, 1]]
  boundary: periodic
  viscosity: {a: 2e-3, b: 1e-3}
  source: {a: -a * b^2, b: a * b^2 - 0.1 * b}
  initial: {a: 1, b: "exp(-200 * ((x - 0.2)^2 + (y - 0.25)^2))"}
time: {end: 0.5, steps: 5}
levels: {elements: [2, 4, 8, 16], degree: 4, nodes: 2}
adaptivity: {refine: 1e-4}
output: {frames: 1, cells: 8}
