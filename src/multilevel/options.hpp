#pragma once

namespace coppice {

/// How the levels of a step are joined: by V-cycles, with their leaves as one mesh, or by shorter steps on
/// finer levels.
enum class Coupling { cycles, leaves, local_steps };
enum class Start { fmg1, fmg2, cascade, predictor };
/// A light V-cycle leaves out most sweeps on its way down.
enum class Cycle { full, light };

struct CycleOptions {
  int coarse_sweeps = 2;
  int post_sweeps = 0;  ///< on the finest level in use
  bool flux_correction = true;
};

}  // namespace coppice
