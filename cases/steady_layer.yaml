# A ramp settles into a boundary layer at a Peclet number of 100. The exact formula is the steady state.
problem:
  equation: convection_diffusion
  viscosity: 0.01
  domain: [0, 1]
  boundary: {left: {type: dirichlet, u: 0}, right: {type: dirichlet, u: 1}}
  initial:
    u: x
  exact:
    u: (exp((x - 1) / viscosity) - exp(-1 / viscosity)) / (1 - exp(-1 / viscosity))
time:
  end: 1e4
tolerance: 1e-6
