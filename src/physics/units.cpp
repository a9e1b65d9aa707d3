#include "physics/units.hpp"

#include <algorithm>

namespace coppice {

PointState watched_weights(const Problem& problem) {
  const EquationTraits& traits = problem.equation->traits();
  PointState weights{problem.watched.empty() ? 1.0 : 0.0};
  for (const auto& [name, weight] : problem.watched) {
    for (std::size_t c = 0; c < traits.conserved.size(); ++c) {
      if (name == traits.conserved[c] || name == traits.primitive[c])
        weights[c] = std::max(weights[c], weight);
    }
  }
  return weights;
}

Units units_of(const Problem& problem, const PointState& scales) {
  Units units{watched_weights(problem)};
  for (std::size_t c = 0; c < scales.size(); ++c)
    units.scale = std::max(units.scale, units.weights[c] * scales[c]);
  for (std::size_t c = 0; c < scales.size(); ++c) {
    if (units.weights[c] == 0)
      units.weights[c] = units.scale > 0 && scales[c] > 0 ? units.scale / scales[c] : 1;
  }
  return units;
}

PointState capped_weights(const Problem& problem, const PointState& scales) {
  const PointState watched = watched_weights(problem);
  Units units = units_of(problem, scales);
  for (std::size_t c = 0; c < scales.size(); ++c) {
    if (watched[c] == 0) units.weights[c] = scales[c] > units.scale ? units.scale / scales[c] : 1;
  }
  return units.weights;
}

}  // namespace coppice
