# A smooth solution of the Euler equations: a density wave in a uniform flow.
problem:
  equation: euler
  domain: [0, 1]
  boundary: periodic
  exact:
    density: 1 + 0.5 * exp(2 * sin(2 * pi * (x - t)) - 2)
    velocity: 1
    pressure: 1
time:
  end: 1
tolerance: 1e-7
