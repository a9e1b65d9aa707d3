# A dam breaks over a wet bed. The shallow water equations are given by their fluxes alone.
problem:
  equation: system
  variables: [depth, discharge]
  domain: [-10, 10]
  boundary: wall
  constants: {gravity: 9.81}
  flux:
    depth: discharge
    discharge: discharge^2 / depth + gravity * depth^2 / 2
  positive: [depth]
  initial:
    depth: "x < 0 ? 2 : 0.5"
    discharge: 0
time:
  end: 1.5
tolerance: 1e-2
output:
  times: [0, 0.5, 1, 1.5]
