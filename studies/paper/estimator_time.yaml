title: The temporal estimate on the wave packet
case: ../../cases/wave_packet.yaml
vary:
  method.sweeps: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]
plots:
  - {x: method.sweeps, y: [error, estimate]}
