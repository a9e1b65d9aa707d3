# Two shear layers roll up in a slightly viscous gas. The data are those of Lecoanet and others (2016),
# at half their pressure.
problem:
  equation: navier_stokes
  viscosity: 2e-4
  gamma: 5 / 3
  prandtl: 1
  domain: [[0, 1], [0, 2]]
  boundary: periodic
  definitions:
    band: (tanh((y - 0.5) / 0.05) - tanh((y - 1.5) / 0.05)) / 2
  initial:
    density: 1 + band
    velocity_x: 2 * band - 1
    velocity_y: 0.01 * sin(2 * pi * x) * (exp(-(y - 0.5)^2 / 0.04) + exp(-(y - 1.5)^2 / 0.04))
    pressure: 5
time:
  end: 2
tolerance: 1e-2
output:
  frames: 20
