# The troposphere of the standard atmosphere stays at rest under gravity for an hour, in SI units.
problem:
  equation: euler
  domain: [0, 11000]
  boundary: wall
  gas_constant: 287.05
  constants: {gravity: 9.80665, lapse: 0.0065}
  definitions:
    temperature: 288.15 - lapse * x
    hydrostatic: 101325 * (temperature / 288.15)^(gravity / (gas_constant * lapse))
  source:
    momentum: -gravity * density
    energy: -gravity * momentum
  exact:
    density: hydrostatic / (gas_constant * temperature)
    velocity: 0
    pressure: hydrostatic
time:
  end: 3600
tolerance: {density: 1e-7, velocity: 1e-5}
output:
  times: [0, 3600]
