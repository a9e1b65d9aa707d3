# A dam breaks over a wet bed (Stoker, 1957). The depth in front is chosen so that the bore is known in closed form.
problem:
  equation: shallow_water
  domain: [-5, 5]
  boundary: wall
  constants:
    gravity: 9.81
    front: 1
    middle: 2
    v: (middle - front) * sqrt(gravity / 2 * (1 / middle + 1 / front))
    bore: middle * v / (middle - front)
    c: sqrt(gravity * middle) + v / 2  # the celerity behind the dam
  exact:
    depth: "x <= -c * t ? c^2 / gravity : x < (1.5 * v - c) * t ? (2 * c - x / t)^2 / (9 * gravity) : x < bore * t ? middle : front"
    velocity: "x <= -c * t ? 0 : x < (1.5 * v - c) * t ? 2 / 3 * (c + x / t) : x < bore * t ? v : 0"
time:
  end: 0.7
tolerance: 1e-3
