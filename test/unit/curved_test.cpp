// Unstructured meshes whose mappings have a higher degree than the solution, under random adaptation.
#include <gmock/gmock.h>

#include <numbers>

#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "support/random_stepping.hpp"

namespace coppice::test {
namespace {

Problem gas_on(const GridMesh& mesh, const std::string& boundary, const std::string& initial,
               const Changes& changes = {}) {
  Changes all{"problem.boundary=" + boundary, "problem.initial=" + initial};
  all.insert(all.end(), changes.begin(), changes.end());
  if (mesh.box.dimension() == 3) all.emplace_back("problem.initial.velocity_z=0.2");
  return from_text("{problem: {equation: navier_stokes, viscosity: 0.002}, time: {end: 1}, tolerance: 1}",
                   mesh.in_case(all))
      .settings.problem;
}

/// Takes V-cycles, and then explicit and implicit steps on the leaves. Calls `check(totals before, steps)`
/// after each.
template <int Dim, class Check>
void step_at_random(const Problem& problem, Check check) {
  constexpr double kStep = 1e-4;
  tensor::TensorSpace<Dim> for_cycles(problem, {1, 2, 2}, {}, {}), for_leaves(problem, {1, 2, 3}, {}, {});
  RandomStepping by_cycles(problem, for_cycles, {{1, 2, 2}, {2, 2, 2}, {Dim == 2 ? 4 : 2, 3, 2}});
  std::vector<double> before = by_cycles.totals();
  by_cycles.advance(Dim == 2 ? 6 : 2, kStep);
  check(before, by_cycles);
  std::vector<LevelShape> shapes{{1, 2, 3}, {2, 2, 3}, {4, 2, 3}};
  shapes.resize(5 - Dim);
  RandomStepping on_leaves(problem, for_leaves, shapes);
  before = on_leaves.totals();
  for (const SweeperKind sweeper : {SweeperKind::explicit_lobatto, SweeperKind::imex_lu}) {
    on_leaves.advance_on_leaves(sweeper, Dim == 2 ? 6 : 2, kStep);
    check(before, on_leaves);
  }
}

template <class Check>
void step_at_random(const Problem& problem, Check check) {
  problem.dimension() == 2 ? step_at_random<2>(problem, check) : step_at_random<3>(problem, check);
}

std::vector<GridMesh> unstructured_meshes() {
  return {{.box = Box::unit(2), .cells = 3, .order = 6, .kind = ElementKind::triangle, .is_mixed = true},
          {.box = Box::unit(3), .cells = 1, .order = 4, .kind = ElementKind::tetrahedron},
          {.box = Box::unit(3), .cells = 2, .order = 3, .kind = ElementKind::prism, .is_mixed = true}};
}

TEST(CurvedMeshes, KeepAConstantStreamConstant) {
  for (const GridMesh& mesh : unstructured_meshes()) {
    for (const char* boundary : {"periodic", "dirichlet"}) {
      const Problem problem =
          gas_on(mesh, boundary, "{density: 1, velocity_x: 0.7, velocity_y: -0.4, pressure: 1}");
      step_at_random(problem, [&](const auto& /*before*/, const RandomStepping& steps) {
        EXPECT_LT(steps.distance_from(problem.initial), 1e-12) << boundary << ", order " << mesh.order;
      });
    }
  }
}

TEST(CurvedMeshes, KeepTheTotals) {
  for (const GridMesh& mesh : unstructured_meshes()) {
    for (const std::string boundary : {"periodic", "wall"}) {
      const Problem problem = gas_on(
          mesh, boundary,
          "{density: 1 + near / 4, velocity_x: sin(2 * pi * y) / 3, velocity_y: 0.1, pressure: 1 + x / 5}");
      step_at_random(problem, [&](const std::vector<double>& before, const RandomStepping& steps) {
        const std::vector<double> after = steps.totals();
        for (std::size_t c = 0; c < after.size(); c += boundary == "wall" ? after.size() - 1 : 1)
          EXPECT_NEAR(after[c], before[c], 1e-12)
              << boundary << ", order " << mesh.order << ", component " << c;
        EXPECT_GT(steps.distance_from(problem.initial), 1e-4);
      });
    }
  }
}

/// The momentum across the axis is not conserved in a sector.
TEST(CurvedMeshes, KeepMassAndEnergyAcrossFacesThatArePeriodicByRotation) {
  const auto to_sector = [](const Vector& p) {
    return Vector{(1 + p[0]) * std::cos(p[1] * std::numbers::pi / 3),
                  (1 + p[0]) * std::sin(p[1] * std::numbers::pi / 3), p[2]};
  };
  for (const int dimension : {2, 3}) {
    const Problem problem =
        gas_on({.box = Box::unit(dimension), .cells = 2, .order = 3, .moved = to_sector},
               "{bottom: periodic, top: periodic, default: wall}",
               "{density: 1 + y / 4, velocity_x: -y / 3, velocity_y: x / 3, pressure: 1 + x / 5}");
    step_at_random(problem, [&](const std::vector<double>& before, const RandomStepping& steps) {
      EXPECT_NEAR(steps.totals().front(), before.front(), 1e-12) << dimension;
      EXPECT_NEAR(steps.totals().back(), before.back(), 1e-12) << dimension;
    });
  }
}

}  // namespace
}  // namespace coppice::test
