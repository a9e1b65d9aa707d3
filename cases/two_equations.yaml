# The system of two equations from the manual of MATLAB's pdepe. Each variable has a layer at the end that holds it.
problem:
  equation: system
  variables: [u1, u2]
  domain: [0, 1]
  viscosity: {u1: 0.024, u2: 0.17}
  definitions:
    transfer: exp(5.73 * (u1 - u2)) - exp(-11.46 * (u1 - u2))
  source: {u1: -transfer, u2: transfer}
  boundary:
    left:
      type: {u1: neumann, u2: dirichlet}
      u1: 0
      u2: 0
    right:
      type: {u1: dirichlet, u2: neumann}
      u1: 1
      u2: 0
  initial: {u1: 1, u2: 0}
time:
  end: 2
tolerance: 1e-6
output:
  times: [0.005, 0.1, 0.5, 1, 2]
