// Solves the case of a box on two curved meshes of that box, one of aligned and one of turned elements, on
// the ranks of its launcher, and prints how the two runs differ.
//
//   turned_run CASE [KEY=VALUE...]
#include <nlohmann/json.hpp>

#include <iostream>

#include "coppice/detail/equation_interface.hpp"
#include "io/case/case.hpp"
#include "ranks/launcher.hpp"
#include "simulation/simulation.hpp"
#include "support/grid_mesh.hpp"

int main(int argc, char** argv) try {
  using namespace coppice;
  const Launch launch([] { return true; });
  const Ranks& ranks = launch.ranks();
  Settings settings = load_case(argv[1], {argv + 2, argv + argc}, {}, ranks).settings;
  settings.output_schedule = {};
  nlohmann::json report{{"ranks", ranks.size()}};
  const Problem of_box = settings.problem;
  const int cells = settings.levels.elements.empty() ? 6 : settings.levels.elements[0];
  for (int& elements : settings.levels.elements) elements /= cells;
  const auto solve = [&](unsigned seed) {
    settings.problem = test::on_mesh(of_box, {.box = of_box.domain, .cells = cells, .seed = seed});
    Simulation simulation(settings);
    while (!simulation.finished()) simulation.advance();
    report["active"].push_back(simulation.statistics().mean_active());
    report["imbalance"].push_back(std::ranges::max(simulation.statistics().relative_imbalance()));
    return simulation.snapshot();
  };
  const Snapshot aligned = solve(0), turned = solve(1);
  for (int c = 0; c < settings.problem.equation->components(); ++c)
    report["differences"].push_back(
        difference(aligned, turned, [c](const double* u) { return u[c]; }, ranks).l2);
  if (ranks.rank() == 0) std::cout << report << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
