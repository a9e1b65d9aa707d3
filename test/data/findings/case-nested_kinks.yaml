# The tent map, applied 40 times: a viscosity with 2^40 kinks.
problem:
  equation: convection_diffusion
  domain: [0, 1]
  boundary: periodic
  viscosity: 0.01 + d40
  initial: {u: sin(2*pi*x)}
  definitions:
    d0: x
    d1: 1 - abs(2 * d0 - 1)
    d2: 1 - abs(2 * d1 - 1)
    d3: 1 - abs(2 * d2 - 1)
    d4: 1 - abs(2 * d3 - 1)
    d5: 1 - abs(2 * d4 - 1)
    d6: 1 - abs(2 * d5 - 1)
    d7: 1 - abs(2 * d6 - 1)
    d8: 1 - abs(2 * d7 - 1)
    d9: 1 - abs(2 * d8 - 1)
    d10: 1 - abs(2 * d9 - 1)
    d11: 1 - abs(2 * d10 - 1)
    d12: 1 - abs(2 * d11 - 1)
    d13: 1 - abs(2 * d12 - 1)
    d14: 1 - abs(2 * d13 - 1)
    d15: 1 - abs(2 * d14 - 1)
    d16: 1 - abs(2 * d15 - 1)
    d17: 1 - abs(2 * d16 - 1)
    d18: 1 - abs(2 * d17 - 1)
    d19: 1 - abs(2 * d18 - 1)
    d20: 1 - abs(2 * d19 - 1)
    d21: 1 - abs(2 * d20 - 1)
    d22: 1 - abs(2 * d21 - 1)
    d23: 1 - abs(2 * d22 - 1)
    d24: 1 - abs(2 * d23 - 1)
    d25: 1 - abs(2 * d24 - 1)
    d26: 1 - abs(2 * d25 - 1)
    d27: 1 - abs(2 * d26 - 1)
    d28: 1 - abs(2 * d27 - 1)
    d29: 1 - abs(2 * d28 - 1)
    d30: 1 - abs(2 * d29 - 1)
    d31: 1 - abs(2 * d30 - 1)
    d32: 1 - abs(2 * d31 - 1)
    d33: 1 - abs(2 * d32 - 1)
    d34: 1 - abs(2 * d33 - 1)
    d35: 1 - abs(2 * d34 - 1)
    d36: 1 - abs(2 * d35 - 1)
    d37: 1 - abs(2 * d36 - 1)
    d38: 1 - abs(2 * d37 - 1)
    d39: 1 - abs(2 * d38 - 1)
    d40: 1 - abs(2 * d39 - 1)
time: {end: 0.01}
tolerance: 1e-3
output: {frames: 0}
