title: Convergence in space
case: ../cases/wave_packet.yaml
set:
  time.steps: 4
vary:
  levels.degree: [3, 5, 7]
  levels.elements: [16, 32, 64, 128]
