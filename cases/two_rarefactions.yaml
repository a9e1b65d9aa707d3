# Two rarefactions leave a near vacuum between them (Einfeldt, Munz, Roe and Sjögreen, 1991).
problem:
  equation: euler
  domain: [0, 1]
  boundary: dirichlet
  initial:
    density: 1
    velocity: "x < 0.5 ? -2 : 2"
    pressure: 0.4
time:
  end: 0.15
  steps: 500
levels:
  elements: [50, 100, 200]
  degree: 6
  nodes: [2, 3, 4]
adaptivity:
  refine: 1e-4
output:
  cells: 2000
