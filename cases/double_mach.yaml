# A Mach 10 shock runs up a ramp, which lies along the bottom from x = 1/6 on (Woodward and Colella, 1984).
problem:
  equation: euler
  domain: [[0, 3.2], [0, 1]]
  definitions:
    behind: x < 1 / 6 + (y + 20 * t) / sqrt(3)
    gas_density: "behind ? 8 : 1.4"
    speed: "behind ? 8.25 : 0"
    gas_pressure: "behind ? 116.5 : 1"
  initial: &shock
    density: gas_density
    velocity_x: speed * cos(pi / 6)
    velocity_y: -speed * sin(pi / 6)
    pressure: gas_pressure
  boundary:
    left: dirichlet
    right: outflow
    bottom:
      - {type: dirichlet, where: x < 1 / 6}
      - wall
    top: {type: dirichlet, <<: *shock}
time:
  end: 0.2
tolerance: 0.2
output:
  frames: 20
