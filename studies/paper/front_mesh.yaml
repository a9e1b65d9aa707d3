title: The mesh follows the front at a step of 0.032
case: ../../cases/burgers_front.yaml
set:
  adaptivity: {refine: 1e-8, coarsen: 1e-11}
vary:
  - time.end: [2/31, 16/31, 1]
    time.steps: [2, 16, 31]
pictures: true
