# The viscous Burgers front, solved to a tolerance: the solver chooses the mesh, the steps and the cycles.
problem:
  equation: burgers
  viscosity: 0.01
  domain: [-1, 1]
  boundary: dirichlet
  exact:
    u: 1 - tanh((x + 0.5 - t) / (2 * viscosity))
time:
  end: 1
tolerance: 1e-8
