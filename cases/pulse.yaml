# A narrow pulse is carried through a wide domain.
problem:
  equation: convection_diffusion
  velocity: 1
  domain: [-2, 8]
  boundary: periodic
  constants:
    width: 0.02
  exact:
    u: exp(-((x - 0.3 - velocity * t) / width)^2)
time:
  end: 2
tolerance: 1e-7
