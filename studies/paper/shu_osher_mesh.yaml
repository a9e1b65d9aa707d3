title: The mesh follows the shock
case: ../../cases/shu_osher.yaml
vary:
  time.end: [0.001, 0.5, 1, 1.5]
pictures: true
