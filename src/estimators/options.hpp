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

}  // namespace coppice
