# Traffic flow after Lighthill, Whitham and Richards: cars run into a queue, whose head has just got a green light.
problem:
  equation: scalar
  flux: u * (1 - u)
  domain: [0, 1]
  boundary: dirichlet
  initial:
    u: "x < 0.3 ? 0.3 : x < 0.6 ? 1 : 0.1"
time:
  end: 0.35
tolerance: 1e-3
output:
  cells: 2000
