# A stream at Mach 0.8 meets an aerofoil at 1.25 degrees. A shock settles on the upper side, near x = 0.63.
problem:
  equation: euler
  mesh: meshes/naca0012.msh
  boundary: {aerofoil: wall, far: dirichlet}
  constants: {mach: 0.8, angle: 1.25 * pi / 180}
  initial: {density: 1.4, velocity_x: mach * cos(angle), velocity_y: mach * sin(angle), pressure: 1}
time:
  end: 40
tolerance: 0.3  # over an area of 1257, so about 0.6 % of the density
