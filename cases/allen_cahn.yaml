# The Allen-Cahn equation, with the data of Kassam and Trefethen (2005). Three fronts form, and rest for a long time.
# Then they meet, and within a few units of time only one is left.
problem:
  equation: convection_diffusion
  velocity: 0
  viscosity: 0.01
  domain: [-1, 1]
  boundary: dirichlet
  source: u - u^3
  initial: 0.53 * x + 0.47 * sin(-1.5 * pi * x)
time:
  end: 70
tolerance: 1e-6
output:
  times: [0, 5, 30, 45, 70]
