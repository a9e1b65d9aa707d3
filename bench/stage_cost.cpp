// The cost of a stage of explicit sweeps, as `gas_dg cost` measures that of its own: a right-hand side of a
// gas on a uniform periodic mesh, with its update.
//
//   stage_cost FORM DEGREE ELEMENTS STEPS VISCOSITY [DIMENSION [TREES]]
//
// FORM is weak or split. With TREES, the mesh is curved and has this many elements of Gmsh along each edge,
// which are turned at random. It prints the nanoseconds for each node and stage, and the CPU seconds.
#include <cmath>
#include <ctime>
#include <iostream>
#include <numbers>
#include <string>

#include "multilevel/hierarchy.hpp"
#include "physics/equations.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "time/explicit_sweeps.hpp"

namespace coppice::bench {
namespace {

constexpr double kGamma = 1.4;
constexpr double kMeanPressure = 100 / kGamma;  // for a Mach number of 0.1

/// A slice of the Taylor-Green vortex.
void set_vortices(const Equation& equation, const Grid& grid, Field& u) {
  grid.shape(u);
  for (int slot = 0; slot < grid.batches * kLanes; ++slot) {
    for (int node = 0; node < grid.points; ++node) {
      const Point at = grid.node_point(std::min(slot, grid.size() - 1), node);
      const double pressure = kMeanPressure + 3 * (std::cos(2 * at.x) + std::cos(2 * at.y)) / 16;
      PointState state{pressure / kMeanPressure, std::sin(at.x) * std::cos(at.y),
                       -std::cos(at.x) * std::sin(at.y), pressure};
      if (grid.dimension() == 3) state[4] = std::exchange(state[3], 0.1);
      to_conserved(equation, state.data(), state.data());
      for (int c = 0; c < grid.components; ++c) u.at(slot, c * grid.points + node) = state[c];
    }
  }
}

template <int Dim>
void measure(bool split, int degree, int elements, int steps, double viscosity, int trees) {
  const StorageScope storage;
  const double side = 2 * std::numbers::pi;
  Problem problem{.equation = make_gas(Dim, kGamma, viscosity, 0.71),
                  .domain = {Box::unit(Dim).low, {side * Box::unit(Dim).high.vector(), Dim}},
                  .boundaries = on_sides(std::vector<Boundary>(std::size_t{2} * Dim))};
  if (trees > 0) problem = test::on_mesh(problem, trees, /*order=*/3), elements /= trees;
  const SpaceOptions options{.over_integration = OverIntegration::never,
                             .shocks = {ShockMethod::none},
                             .split_form = split ? SplitForm::always : SplitForm::never};
  tensor::TensorSpace<Dim> space(problem, {elements, degree}, options, {});
  const ExplicitRule& rule = *find_explicit_rule(3);
  Hierarchy hierarchy(space, rule.nodes);
  Level& level = hierarchy[0];
  set_vortices(*problem.equation, level.grid, level.slab.u[0]);
  ExplicitSweeps sweeps(rule);
  const double step = 0.02 * level.grid.width / (degree * degree);

  std::clock_t start = 0;
  for (int k = -1; k < steps; ++k) {  // the first step sets the fields up
    if (k == 0) start = std::clock();
    level.prepare_explicit((k + 1) * step, step, rule, k >= 0);
    sweeps.advance(level.slab, step, {});
    std::swap(level.slab.u[0], level.slab.u.back());
  }
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  std::cout << 1e9 * seconds / steps / rule.stages() / level.grid.size() / level.grid.points << ' ' << seconds
            << '\n';
}

}  // namespace
}  // namespace coppice::bench

int main(int argc, char** argv) try {
  using coppice::bench::measure;
  if (argc < 6)
    throw std::invalid_argument(
        "usage: stage_cost weak|split DEGREE ELEMENTS STEPS VISCOSITY [DIMENSION [TREES]]");
  (argc > 6 && std::stoi(argv[6]) == 3 ? measure<3> : measure<2>)(argv[1] == std::string("split"),
                                                                  std::stoi(argv[2]), std::stoi(argv[3]),
                                                                  std::stoi(argv[4]), std::stod(argv[5]),
                                                                  argc > 7 ? std::stoi(argv[7]) : 0);
} catch (const std::exception& error) {
  std::cerr << "stage_cost: " << error.what() << '\n';
  return 1;
}
