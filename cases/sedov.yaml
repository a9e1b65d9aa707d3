# Sedov's spherical blast. With this energy, the shock of a point blast in a cold gas reaches the radius 1 at t = 1.
problem:
  equation: euler
  geometry: spherical
  domain: [0, 1.2]
  boundary: {left: wall, right: outflow}
  constants:
    blast: 0.851072
    charge: 0.05
  initial:
    density: 1
    velocity: 0
    pressure: "x < charge ? (gamma - 1) * blast / (4 / 3 * pi * charge^3) : 1e-5"
time:
  end: 1
tolerance: 1e-2
output:
  times: [0.1, 0.4, 1]
