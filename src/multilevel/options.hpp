#pragma once

namespace coppice {

enum class Start { fmg1, fmg2, cascade, predictor };
enum class Projection { interpolation, l2 };
enum class Restriction { transpose, l2 };
enum class JumpSmoothing { linear, average, none };

struct TransferOptions {
  Projection projection = Projection::interpolation;
  Restriction restriction = Restriction::transpose;
  JumpSmoothing jump_smoothing = JumpSmoothing::linear;
};

struct CycleOptions {
  int coarse_sweeps = 2;
  int post_sweeps = 0;  ///< on the finest level in use
  bool flux_correction = true;
};

}  // namespace coppice
