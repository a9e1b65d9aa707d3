# Becker's viscous shock (1922), which is exact for a Prandtl number of 3/4. In the frame of the shock the gas
# slows from v = 1 to v = 1/2, along (1 - v)^2 / (v - 1/2) = exp(k x), with a constant total enthalpy.
problem:
  equation: navier_stokes
  viscosity: 0.01
  prandtl: 0.75
  domain: [-1, 1]
  boundary: dirichlet
  constants:
    speed: -0.3
    k: 3 * (gamma + 1) / (8 * gamma * viscosity)
    enthalpy: (gamma + 1) / (4 * (gamma - 1))
  exact:
    density: 1 / (1 - 1 / (1 + sqrt(1 + 2 * exp(-k * (x - speed * t)))))
    velocity: speed + (1 - 1 / (1 + sqrt(1 + 2 * exp(-k * (x - speed * t)))))
    pressure: >-
      (gamma - 1) / gamma * (enthalpy / (1 - 1 / (1 + sqrt(1 + 2 * exp(-k * (x - speed * t)))))
      - (1 - 1 / (1 + sqrt(1 + 2 * exp(-k * (x - speed * t))))) / 2)
time:
  end: 1
tolerance: 1e-7
