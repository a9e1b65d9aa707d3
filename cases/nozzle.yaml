# A Laval nozzle starts up. The gas enters at Mach 0.3, is sonic in the throat, and meets the pressure at the exit
# through a standing shock.
problem:
  equation: euler
  domain: [0, 3]
  constants:
    mach: 0.3
    cooling: 1 + (gamma - 1) / 2 * mach^2
    inlet: (2 * cooling / (gamma + 1))^((gamma + 1) / (2 * gamma - 2)) / mach
  area: 1 + (inlet - 1) * (x / 1.5 - 1)^2
  boundary:
    left:
      type: {density: dirichlet, velocity: outflow, pressure: dirichlet}
      density: cooling^(-1 / (gamma - 1))
      pressure: cooling^(-gamma / (gamma - 1))
    right:
      type: {density: outflow, velocity: outflow, pressure: dirichlet}
      pressure: 0.75
  initial:
    density: cooling^(-1 / (gamma - 1)) - 0.05 * x
    velocity: mach * sqrt(gamma / cooling)
    pressure: cooling^(-gamma / (gamma - 1)) * (1 - x / 3) + 0.75 * x / 3
time:
  end: 60
tolerance: 1e-2
output:
  times: [1, 3, 60]
