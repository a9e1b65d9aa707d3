# A wave runs against a wall of u = 0, at a Peclet number of 1e6. Its mirror image makes the layer, whose height
# follows the wave.
problem:
  equation: convection_diffusion
  velocity: 1
  viscosity: 1e-6
  domain: [0, 1]
  boundary: dirichlet
  constants: {k: 2 * pi}
  exact:
    u: exp(-viscosity * k^2 * t) * (cos(k * (x - 1 - t)) - exp((x - 1) / viscosity) * cos(k * (1 - x - t)))
time:
  end: 1
tolerance: 2e-6
