# A manufactured solution of the Navier-Stokes equations: density, velocity and R T all equal
# w = 1 + a sin(k (x - t)), and the sources make up the difference.
problem:
  equation: navier_stokes
  viscosity: 0.02
  domain: [0, 1]
  boundary: periodic
  constants:
    a: 0.2
    k: 2 * pi
    shear: 4 / 3 * viscosity
    heat: viscosity * gamma / ((gamma - 1) * prandtl)
  exact:
    density: 1 + a * sin(k * (x - t))
    velocity: 1 + a * sin(k * (x - t))
    pressure: (1 + a * sin(k * (x - t)))^2
  source:
    density: (2 * (1 + a * sin(k * (x - t))) - 1) * a * k * cos(k * (x - t))
    momentum: >-
      3 * (1 + a * sin(k * (x - t)))^2 * a * k * cos(k * (x - t))
      + shear * a * k^2 * sin(k * (x - t))
    energy: >-
      (2 * (1 + a * sin(k * (x - t)))^3 + (3 * gamma / (gamma - 1) - 1.5) * (1 + a * sin(k * (x - t)))^2
      - 2 / (gamma - 1) * (1 + a * sin(k * (x - t)))) * a * k * cos(k * (x - t))
      + (heat + shear * (1 + a * sin(k * (x - t)))) * a * k^2 * sin(k * (x - t))
      - shear * (a * k * cos(k * (x - t)))^2
time:
  end: 0.25
  steps: 20
levels:
  elements: 8
  degree: 6
  nodes: 4
