# The front at viscosity 1e-3, to an error below 1e-9. The tolerance adds levels as the viscosity falls.
problem:
  equation: burgers
  viscosity: 1e-3
  domain: [-1, 1]
  boundary: dirichlet
  exact:
    u: 1 - tanh((x + 0.5 - t) / (2 * viscosity))
time:
  end: 1
tolerance: 1e-9
