# Four shocks meet, and drive a jet along the diagonal: configuration 3 of Schulz-Rinne, Collins and Glaz (1993).
problem:
  equation: euler
  domain: [[0, 1], [0, 1]]
  boundary: outflow
  definitions:
    west: x < 0.8
    south: y < 0.8
  initial:
    density: "west && south ? 0.138 : west || south ? 0.5323 : 1.5"
    velocity_x: "west ? 1.206 : 0"
    velocity_y: "south ? 1.206 : 0"
    pressure: "west && south ? 0.029 : west || south ? 0.3 : 1.5"
time:
  end: 0.8
tolerance: 2e-2
output:
  frames: 20
