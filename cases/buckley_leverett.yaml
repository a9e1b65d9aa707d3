# A slug of water displaces oil (Buckley and Leverett, 1942). The flux is not convex, so each jump splits into a
# shock with a rarefaction attached.
problem:
  equation: scalar
  flux: 4 * u^2 / (4 * u^2 + (1 - u)^2)
  domain: [-1, 1]
  boundary: dirichlet
  initial:
    u: "x > -0.5 && x < 0 ? 1 : 0"
time:
  end: 0.4
tolerance: 1e-3
output:
  cells: 2000
