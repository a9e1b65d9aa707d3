# A warm spot in a turning gas crosses the faces of a sector, which is periodic by rotation.
problem:
  equation: navier_stokes
  viscosity: 1e-3
  mesh: ../meshes/sector_41.msh
  boundary: {cuts: periodic, default: dirichlet}
  definitions: {p: exp((x^2 + y^2) / 8), spot: "exp(4 * (cos(6 * atan2(y, x)) - 1) - 40 * (sqrt(x^2 + y^2) - 1.5)^2)"}
  initial: {density: p * (1 - spot / 4), velocity_x: -y / 2, velocity_y: x / 2, pressure: p}
time: {end: 0.006, steps: 6}
levels: {elements: [1, 2, 4], degree: 3, nodes: 3}
adaptivity: {refine: 1e-5}
output: {frames: 1, probes: [[1.5, 0]]}
