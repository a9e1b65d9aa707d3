# Two blast waves collide between walls (Woodward and Colella, 1984).
problem:
  equation: euler
  domain: [0, 1]
  boundary: wall
  initial:
    density: 1
    velocity: 0
    pressure: "x < 0.1 ? 1000 : x < 0.9 ? 0.01 : 100"
time:
  end: 0.038
  steps: 4000
levels:
  elements: [50, 100, 200]
  degree: 6
  nodes: [2, 3, 4]
adaptivity:
  refine: 1e-4
output:
  cells: 2000
