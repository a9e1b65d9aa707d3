# A boundary layer at a Peclet number of 1e5 that is steady from the start.
problem:
  equation: convection_diffusion
  velocity: -1
  viscosity: 1e-5
  domain: [0, 1]
  boundary: dirichlet
  exact:
    u: 1 - exp(-x / viscosity)
time:
  end: 1
tolerance: 1e-5
