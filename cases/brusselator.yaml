# The Brusselator with diffusion, as in Hairer and Wanner's "Solving Ordinary Differential Equations II".
problem:
  equation: system
  variables: [u, v]
  domain: [0, 1]
  boundary: dirichlet
  viscosity: 0.02
  constants: {A: 1, B: 3}
  definitions:
    conversion: u^2 * v - B * u
  source:
    u: A - u + conversion
    v: -conversion
  initial:
    u: 1 + sin(2 * pi * x)
    v: 3
time:
  end: 10
tolerance: 1e-7
output:
  times: [0, 2, 5, 7, 10]
  probes: [0.5]
