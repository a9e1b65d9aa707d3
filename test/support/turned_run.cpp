// Solves a case on aligned and on turned trees, on the ranks of its launcher, and prints how the two runs
// differ.
//
//   turned_run CASE [KEY=VALUE...]
#include <nlohmann/json.hpp>

#include <iostream>

#include "coppice/detail/equation_interface.hpp"
#include "io/case/case.hpp"
#include "ranks/launcher.hpp"
#include "simulation/simulation.hpp"
#include "support/turned_mesh.hpp"

int main(int argc, char** argv) try {
  using namespace coppice;
  const Launch launch([] { return true; });
  const Ranks& ranks = launch.ranks();
  Settings settings = load_case(argv[1], {argv + 2, argv + argc}, {}, ranks).settings;
  nlohmann::json report{{"ranks", ranks.size()}};
  const auto solve = [&] {
    Simulation simulation(settings);
    while (!simulation.finished()) simulation.advance();
    report["active"].push_back(simulation.statistics().mean_active());
    report["imbalance"].push_back(std::ranges::max(simulation.statistics().relative_imbalance()));
    return simulation.snapshot();
  };
  const Snapshot aligned = solve();
  settings.problem = test::on_turned_trees(settings.problem);
  const Snapshot turned = solve();
  for (int c = 0; c < settings.problem.equation->components(); ++c)
    report["differences"].push_back(
        difference(aligned, turned, [c](const double* u) { return u[c]; }, ranks).l2);
  if (ranks.rank() == 0) std::cout << report << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
