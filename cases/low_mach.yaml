# A density pulse drifts at Mach 1e-3. The solution has no sound, so sound need not bound the step.
problem:
  equation: euler
  domain: [0, 1]
  boundary: periodic
  exact:
    density: 1 + 0.5 * exp(-10 * sin(pi * (x - 0.5 - 1e-3 * t))^2)
    velocity: 1e-3
    pressure: 1 / gamma
time:
  end: 100
tolerance: 5e-7
