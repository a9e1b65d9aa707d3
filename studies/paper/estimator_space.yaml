title: The spatial estimate on the wave packet
case: ../../cases/wave_packet.yaml
set:
  time.end: 1e-3
vary:
  levels.degree: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]
plots:
  - {x: levels.degree, y: [error, estimate]}
