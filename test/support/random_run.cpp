// Steps a viscous gas on a curved mesh whose leaves are drawn anew before every step, on the ranks of its
// launcher, and prints its totals.
#include <nlohmann/json.hpp>

#include <iostream>

#include "ranks/launcher.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "support/random_stepping.hpp"
#include "support/runs.hpp"

int main() try {
  using namespace coppice;
  const Launch launch([] { return true; });
  const Problem problem = test::on_mesh(test::from_text(R"(
    problem:
      equation: navier_stokes
      viscosity: 0.002
      domain: [[0, 1], [0, 1]]
      boundary: periodic
      definitions: {blob: 0.7 + 0.3 * tanh(3 * sin(2 * pi * x) * sin(2 * pi * y))}
      initial: {density: blob, velocity_x: 0.3 * sin(2 * pi * y), velocity_y: 0.2, pressure: blob}
    time: {end: 1}
    tolerance: 1)")
                                            .settings.problem,
                                        4);
  tensor::TensorSpace<2> space(problem, {3, 3, 3}, {.ranks = launch.ranks()}, {});
  test::RandomStepping steps(problem, space, {{3, 3, 3}, {6, 3, 3}, {12, 3, 3}, {24, 3, 3}});
  nlohmann::json report{{"ranks", launch.ranks().size()}, {"before", steps.totals()}};
  for (const SweeperKind sweeper : {SweeperKind::explicit_lobatto, SweeperKind::imex_lu}) {
    for (int k = 0; k < 20; ++k) {
      steps.advance_on_leaves(sweeper, 1, 1e-4);
      report["leaves"].push_back(steps.hierarchy().leaves().grid.mesh.active_on_all_ranks());
    }
  }
  report["after"] = steps.totals();
  report["change"] = launch.ranks().max(steps.distance_from(problem.initial));
  if (launch.ranks().rank() == 0) std::cout << report << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
