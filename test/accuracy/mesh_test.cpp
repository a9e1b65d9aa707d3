// Runs on meshes, against exact solutions.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "results/sampler.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

class ShippedMesh : public testing::TestWithParam<const char*> {};

TEST_P(ShippedMesh, MeetsItsTolerance) {
  const CheckedCase input = shipped(GetParam());
  const Result result = solve(input);
  EXPECT_LT(result.errors[0], 3 * *input.settings.tolerance);
  EXPECT_LT(result.imbalance(), 1e-12);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(, ShippedMesh, testing::Values("bend", "corner", "cable", "ball"),
                         [](const auto& name) { return std::string(name.param); });

/// The gas along the step has crossed only the bow shock, which is normal there, so it has the entropy behind
/// a normal shock at Mach 3. A layer of false entropy would put a Mach stem at x = 1.22, ahead of the regular
/// reflection at 1.3.
TEST(ForwardStep, HasThePitotPressureAndNoFalseLayerBehindItsCorner) {
  const CheckedCase input = shipped("forward_step");
  const Result result = solve(input);
  const LeafIndex index(result.snapshot);
  Sampler sampler(index, Variables(*input.settings.problem.equation));
  EXPECT_NEAR(sampler.at({0.599, 0.001}).back(), 12.06, 0.04 * 12.06);
  const std::vector<double> on_step = sampler.at({1.0, 0.22});
  EXPECT_NEAR(on_step.back() / std::pow(on_step[0], 1.4) / (31.0 / 3 / std::pow(5.4, 1.4)), 1, 0.1);
  EXPECT_LT(sampler.at({1.26, 0.22}).back(), sampler.at({1.4, 0.22}).back() / 2);
  EXPECT_LT(result.imbalance(), 1e-12);
}

CheckedCase on_sector(const std::string& problem, Changes changes) {
  changes.push_back("problem.mesh=" + source("test/data/meshes/sector_41.msh").string());
  return from_text("{problem: {" + problem + "}, time: {end: 0.2}, tolerance: 1e-5}", changes);
}

constexpr std::array kMethodsOnMeshes{"null",
                                      "{coupling: cycles}",
                                      "{coupling: leaves, sweeper: imex_lu}",
                                      "{sweeper: explicit}",
                                      "{coupling: local_steps, sweeper: imex_lu}",
                                      "{coupling: local_steps, sweeper: explicit}"};

/// A viscous gas that turns like a rigid body has no stresses, and at a uniform temperature it conducts no
/// heat.
TEST(Sector, TurnsTheVelocityOfAGasAcrossItsPeriodicFaces) {
  for (const char* method : kMethodsOnMeshes) {
    const Result result = solve(on_sector(
        R"(equation: navier_stokes, viscosity: 0.003, boundary: {cuts: periodic, default: dirichlet},
        definitions: {d: exp((x^2 + y^2) / 8)}, exact: {density: d, velocity_x: -y / 2, velocity_y: x / 2, pressure: d})",
        {fmt::format("method={}", method), "levels={elements: 1, degree: 4}", "time.end=0.05",
         "tolerance=1e-7"}));
    EXPECT_LT(result.error, 3e-7) << method;
    EXPECT_LT(result.imbalance(), 1e-12) << method;
  }
}

/// The outward normal of the inner wall points to the axis. The mesh's walls are circles to about 1e-6.
TEST(Sector, TakesNeumannAndRobinDataAlongTheOutwardNormal) {
  const std::string problem = R"yaml(equation: convection_diffusion, velocity: [-y, x], viscosity: 0.01,
      definitions: {r: sqrt(x^2 + y^2), wave: "cos(6 * (atan2(y, x) - t))", w: r^2 + 0.04 * t + (r / 2)^6 * wave},
      boundary: {cuts: periodic, inner wall: {type: neumann, u: -2 - 6 / 64 * wave},
                 17: {type: neumann, u: 4 + 3 * wave - 2 * (u - w)}}, exact: w)yaml";
  for (const char* method : kMethodsOnMeshes) {
    const Result result =
        solve(on_sector(problem, {fmt::format("method={}", method), "levels={elements: 1, degree: 4}",
                                  "time.end=0.02", "tolerance=3e-6"}));
    EXPECT_LT(result.error, 1e-5) << method;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << method;
    EXPECT_LT(result.imbalance(), 1e-12) << method;
  }
}

/// The velocity and the reaction jump between the regions, and the flux of the steady state does not.
TEST(Regions, GiveEachSideOfAFaceItsOwnCoefficients) {
  const GridMesh mesh{.box = Box::unit(2), .cells = 2, .order = 1, .bend = 0, .kind = ElementKind::triangle};
  const std::string text = R"yaml(
      problem:
        equation: scalar
        flux: [(2 * near + far) * u, 0]
        source: -far * u
        boundary: {left: dirichlet, default: outflow}
        exact: "region_11 ? 1 : 2 * exp(0.5 - x)"
      time: {end: 0.5, steps: 200}
      levels: {elements: 1, degree: 6, nodes: 3}
      method: {sweeper: explicit}
      shock_capturing: {method: none})yaml";
  EXPECT_LT(solve(from_text(text, mesh.in_case())).error, 1e-9);
}

/// The narrowest column is a 90th as wide as that of the pulse, so a further level at the pulse need not
/// halve the step.
TEST(GradedMesh, TakesTheStepsOfTheElementsThatItHas) {
  const auto graded = [](const Vector& p) { return Vector{std::expm1(6 * p[0]) / std::expm1(6), p[1], 0}; };
  const GridMesh mesh{.box = Box::unit(2), .cells = 4, .order = 1, .bend = 0, .moved = graded};
  const auto with = [&](int levels) {
    return solve(from_text(R"yaml(
      problem:
        equation: convection_diffusion
        velocity: [1, 0]
        viscosity: 1e-4
        boundary: dirichlet
        exact: exp(-((x - 0.6 - t)^2 + (y - 0.5)^2) / (4e-4 * (t + 5))) * 5 / (t + 5)
      time: {end: 0.1}
      tolerance: 1e-5
      method: {sweeper: explicit}
      levels: {elements: 1, degree: 6})yaml",
                           mesh.in_case({fmt::format("levels.max={}", levels)})));
  };
  const Result deep = with(8);
  EXPECT_LT(deep.error, 3e-5);
  const std::vector<std::int64_t>& steps = deep.statistics.level_steps;
  EXPECT_LT(steps[0], (with(1).statistics.level_steps[0] << (steps.size() - 1)) / 4);
}

/// A wave runs along a curved strip of the thickness h, and fades across it. Shrinking the thickness and the
/// diffusion length together leaves nearly the same problem, and so the same error.
TEST(StretchedElements, KeepTheirAccuracy) {
  const std::string text = R"yaml(
      problem:
        equation: convection_diffusion
        velocity: [y, -x]
        viscosity: h^2 / 100
        definitions: {r: sqrt(x^2 + y^2), s: (r - 1) / h, phase: "3 * (atan2(x, y) - t)", w: exp(-t) * cos(2 * s)}
        exact: w * sin(phase)
        source: (-w + (4 * w + 9 * w * h^2 / r^2 + 2 * h / r * exp(-t) * sin(2 * s)) / 100) * sin(phase)
        boundary: dirichlet
      time: {end: 0.1, steps: 100}
      levels: {elements: 1, degree: 5, nodes: 3})yaml";
  const auto error_at = [&](double thickness, const char* method) {
    const auto to_ring = [=](const Vector& p) {
      return Vector{(1 + thickness * p[1]) * std::sin(p[0]), (1 + thickness * p[1]) * std::cos(p[0]), 0};
    };
    const GridMesh mesh{.box = Box::unit(2), .cells = 3, .order = 6, .bend = 0, .moved = to_ring};
    const Changes changes{fmt::format("problem.constants.h={}", thickness),
                          fmt::format("method.sweeper={}", method)};
    return solve(from_text(text, mesh.in_case(changes))).error / std::sqrt(thickness);
  };
  for (const char* method : {"imex_lu", "explicit"}) {
    const double stretched = error_at(1e-3, method);
    EXPECT_LT(stretched, 1e-6) << method;
    EXPECT_LT(stretched, 1.5 * error_at(0.5, method)) << method;
  }
}

}  // namespace
}  // namespace coppice::test
