# A Burgers front that stands still for a long time.
problem:
  equation: burgers
  viscosity: 0.01
  domain: [-1, 1]
  boundary: dirichlet
  exact:
    u: -tanh(x / (2 * viscosity))
time:
  end: 1e4
tolerance: 1e-7
