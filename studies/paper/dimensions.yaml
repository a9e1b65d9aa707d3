# The V-cycle on three levels against SDC on the finest level alone, for the same pulse in each dimension. The pulse
# keeps its shape, so a short run shows the saving. The whole uniform run would take most of an hour in 3D.
title: The saving of adaptivity in one, two and three dimensions
case: ../../cases/pulse_3d.yaml
set:
  time.end: 0.025
  levels: {elements: [5, 10, 20], degree: 8}
  method.sweeper: imex_lu
series:
  - name: 1D adaptive
    set:
      problem.domain: [0, 1]
      problem.velocity: 1
      problem.exact.u: (1e-3 / spread)^0.5 * exp(-(x - 0.25 - t)^2 / spread)
  - name: 1D uniform
    set:
      problem.domain: [0, 1]
      problem.velocity: 1
      problem.exact.u: (1e-3 / spread)^0.5 * exp(-(x - 0.25 - t)^2 / spread)
      levels: {elements: 20, degree: 8, max: 1}
  - name: 2D adaptive
    set:
      problem.domain: [[0, 1], [0, 1]]
      problem.velocity: [1, 0.8]
      problem.exact.u: 1e-3 / spread * exp(-((x - 0.25 - t)^2 + (y - 0.3 - 0.8 * t)^2) / spread)
  - name: 2D uniform
    set:
      problem.domain: [[0, 1], [0, 1]]
      problem.velocity: [1, 0.8]
      problem.exact.u: 1e-3 / spread * exp(-((x - 0.25 - t)^2 + (y - 0.3 - 0.8 * t)^2) / spread)
      levels: {elements: 20, degree: 8, max: 1}
  - name: 3D adaptive
  - name: 3D uniform
    set:
      levels: {elements: 20, degree: 8, max: 1}
