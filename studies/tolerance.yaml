title: The error against the tolerance
case: ../cases/front.yaml
vary:
  tolerance: [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10]
series:
  - {name: front}
  - {name: thin front, set: {problem.viscosity: 1e-3}}
  - {name: wave packet, case: ../cases/wave_packet.yaml, set: {time: {end: 0.1}, levels: null, method: null}}
  - {name: pulse, case: ../cases/pulse.yaml}
  - {name: density wave, case: ../cases/density_wave.yaml}
  - {name: Becker's shock, case: ../cases/becker_shock.yaml}
plots:
  - {x: tolerance, y: error}
  - {x: seconds, y: error}
