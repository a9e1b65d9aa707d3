#pragma once

#include <string>

namespace coppice {

enum class Criterion { estimator, henderson, exact, viscosity, none };
enum class Decay { exponential, algebraic };

struct EstimatorOptions {
  std::string sensor{};  ///< a conserved or primitive variable; empty for the first conserved one
  Decay decay = Decay::exponential;
  int fit_modes = 4;
};

/// An element whose indicator is above `refine` gets children, and children below `coarsen` go.
struct Thresholds {
  double refine = 0;
  double coarsen = 0;
};

}  // namespace coppice
