# A spot of an autocatalyst grows into a labyrinth (Gray and Scott's reaction, with numbers from Pearson, 1993).
problem:
  equation: system
  variables: [a, b]
  domain: [[-0.5, 0.5], [-0.5, 0.5]]
  boundary: periodic
  constants: {feed: 0.04, loss: 0.06}
  viscosity: {a: 2e-5, b: 1e-5}
  source:
    a: feed * (1 - a) - a * b^2
    b: a * b^2 - (feed + loss) * b
  initial:
    a: 1 - exp(-320 * ((x + 0.025)^2 + (y + 0.01)^2))
    b: exp(-320 * ((x - 0.025)^2 + (y - 0.01)^2))
time:
  end: 3000
tolerance: 1e-3
output:
  frames: 20
