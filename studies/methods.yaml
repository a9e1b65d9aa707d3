title: Each method changed alone on the front
case: ../cases/burgers_front.yaml
series:
  - {name: as given}
  - {name: sweeper, vary: {method.sweeper: [si2, imex_euler, imex_ab2, linearized]}}
  - {name: leaves, set: {method: {coupling: leaves}}, vary: {method.sweeper: [si1, linearized]}}
  - {name: local steps, set: {method.coupling: local_steps}}
  - {name: predictor, vary: {method.predictor: [si2, imex_euler]}}
  - {name: start, vary: {method.start: [fmg2, cascade, predictor]}}
  - {name: post-sweep, set: {method.post_sweeps: 1}}
  - {name: iterative solver, set: {method.linear_solver: iterative}}
  - {name: L2 projection, set: {method.projection: l2}}
  - {name: L2 restriction, set: {method.restriction: l2}}
  - {name: jumps, vary: {method.jump_smoothing: [average, none]}}
  - {name: no flux correction, set: {method.flux_correction: false}}
  - {name: algebraic decay, set: {adaptivity.decay: algebraic}}
  - {name: criterion, vary: {adaptivity.criterion: [henderson, exact, viscosity, none]}}
baseline: as given
repeats: 3
plots:
  - {x: seconds, y: error}
