# Sod's shock tube, coarse enough to show each element with its own step: open space_time.pvd in ParaView.
problem:
  equation: euler
  domain: [0, 1]
  boundary: dirichlet
  initial:
    density: "x < 0.5 ? 1 : 0.125"
    velocity: 0
    pressure: "x < 0.5 ? 1 : 0.1"
time:
  end: 0.2
  cfl: 1.3
levels:
  elements: [24, 48, 96]
  degree: 4
  nodes: 4
method:
  coupling: local_steps
  sweeper: imex_ab2
  sweeps: 1
adaptivity:
  criterion: henderson
  refine: 1e-4
  coarsen: 1e-4
output:
  space_time: true
