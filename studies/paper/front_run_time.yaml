title: Error against run time on the front
case: ../../cases/burgers_front.yaml
series:
  - name: ARS(4,4,3)
    set: {method: {integrator: ars443}, adaptivity: null, levels.nodes: null}
    vary:
      method.linear_solver: [direct, iterative]
      time.steps: [1000, 2000, 4000, 8000, 16000, 32000]
  - name: TVD-RK3  # explicit diffusion needs these many steps
    set: {method: {integrator: tvd_rk3}, adaptivity: null, levels.nodes: null}
    vary:
      time.steps: [1000000]
  - name: SDC
    set: {method: null, adaptivity: null, levels: {elements: 160, degree: 12, nodes: 7}}
    vary:
      method.linear_solver: [direct, iterative]
      time.steps: [31, 62, 124, 248, 496]
  - name: MLSDC
    set: {adaptivity: {criterion: none}}
    vary:
      method.linear_solver: [direct, iterative]
      time.steps: [31, 62, 124, 248, 496]
  - name: adaptive
    set: {adaptivity: {refine: 1e-11}}
    vary:
      method.linear_solver: [direct, iterative]
      time.steps: [31, 62, 124, 248, 496]
  - name: leaves, linearised  # not in the paper
    set: {adaptivity: {refine: 1e-11}, method: {coupling: leaves, sweeper: linearized}}
    vary:
      time.steps: [31, 62, 124, 248, 496]
repeats: 3
plots:
  - {x: seconds, y: error}
