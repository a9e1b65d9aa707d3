#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "support/exact_solutions.hpp"
#include "support/runs.hpp"

namespace coppice::test {

/// A Riemann problem on [0, 1], as changes to cases/sod.yaml.
struct Tube {
  GasState left;
  GasState right;
  double end;
  double jump = 0.5;

  [[nodiscard]] std::vector<double> cells(int component = 0) const {
    const RiemannSolution exact(left, right);
    return cells_of([&](double x) { return exact.conserved((x - jump) / end)[component]; });
  }
  [[nodiscard]] Changes changes() const {
    return {fmt::format("problem.initial={{density: 'x < {0} ? {1} : {4}', velocity: 'x < {0} ? {2} : {5}', "
                        "pressure: 'x < {0} ? {3} : {6}'}}",
                        jump, left.density, left.velocity, left.pressure, right.density, right.velocity,
                        right.pressure),
            fmt::format("time.end={}", end)};
  }
  [[nodiscard]] Tube mirrored() const {
    return {{right.density, -right.velocity, right.pressure},
            {left.density, -left.velocity, left.pressure},
            end,
            1 - jump};
  }
};

/// How far the solution leaves [low, high], anywhere between its nodes.
inline double overshoot(const Snapshot& snapshot, double low, double high) {
  double worst = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    for (int k = -20; k <= 20; ++k) {
      std::vector<double> u;
      leaf->evaluate(k / 20.0, u);
      worst = std::max({worst, low - u[0], u[0] - high});
    }
  }
  return worst;
}

}  // namespace coppice::test
