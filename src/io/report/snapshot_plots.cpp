#include "io/report/snapshot_plots.hpp"

#include <fmt/format.h>

namespace coppice {

std::string Scene::title(const std::string& subject) const {
  return fmt::format("{} at t = {:.6g}", subject, snapshot.time);
}

void Scene::primitives(const ElementSnapshot& leaf, const PointGrid& xi, std::vector<double>& states) const {
  leaf.evaluate(xi, states);
  for (std::size_t k = 0; k < states.size(); k += leaf.components())
    to_primitive(*problem.equation, &states[k], &states[k]);
}

const SnapshotPlots& plots_for(const Snapshot& snapshot) {
  return snapshot.dimension() == 1 ? kCurvePlots : kMapPlots;
}

}  // namespace coppice
