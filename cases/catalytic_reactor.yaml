# A tubular reactor starts up. The feed enters by Danckwerts's condition, and reacts on a catalyst that fills all but
# the first fifth of the tube. The reaction heats the mixture, which speeds it up, and the wall cools it.
problem:
  equation: system
  variables: [concentration, temperature]
  domain: [0, 1]
  constants: {peclet: 20, damkoehler: 0.8, activation: 12, heating: 0.5, cooling: 2}
  flux:
    concentration: concentration
    temperature: temperature
  viscosity: 1 / peclet
  definitions:
    rate: (x > 0.2) * damkoehler * concentration * exp(activation * (1 - 1 / temperature))
  source:
    concentration: -rate
    temperature: heating * rate - cooling * (temperature - 1)
  boundary:
    left:
      type: neumann
      concentration: peclet * (concentration - 1)
      temperature: peclet * (temperature - 1)
    right: {type: neumann, concentration: 0, temperature: 0}
  initial: {concentration: 0, temperature: 1}
time:
  end: 10
tolerance: 1e-6
output:
  times: [0.25, 0.5, 1, 2, 10]
  probes: [1]
