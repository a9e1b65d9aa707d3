// The kernels of two dimensions on 16 by 16 elements. The operations are those of dense products along each
// line of nodes, and of the fluxes of a gas.
#include <cmath>

#include "estimators/error_estimator.hpp"
#include "kernel_timer.hpp"
#include "multilevel/hierarchy.hpp"
#include "physics/equations.hpp"
#include "space/tensor/tensor_space.hpp"

namespace coppice::bench {
namespace {

/// Two levels that cover a periodic square, with a rough solution on the finer one.
struct Square {
  static constexpr int kColumns = 16;
  static constexpr double kLength = 1e-4;  // the size of the time step

  Square(benchmark::State& state, const std::shared_ptr<const Equation>& equation,
         OverIntegration over_integration = OverIntegration::never)
      : state(state),
        problem{.equation = equation, .domain = {{0, 0}, {1, 1}}, .boundaries = on_sides({{}, {}, {}, {}})},
        space(problem, {kColumns / 2, degree}, {.over_integration = over_integration}, {}) {
    hierarchy.add_level({kColumns, degree, 2});
    std::vector<RangeSet> twigs(1);
    twigs[0].insert({0, kColumns * kColumns / 4});
    for (int k = 0; k < hierarchy[0].state.size(); ++k)
      hierarchy[0].state.data()[k] = Pack(2 + std::sin(k) / 1000);
    for (int b = 0; equation->components() == 4 && b < hierarchy[0].grid.batches; ++b) {
      for (int k = 3 * hierarchy[0].grid.points; k < hierarchy[0].grid.entries(); ++k)
        hierarchy[0].state(b, k) *= 3;
    }
    hierarchy.set_twigs(twigs);
    hierarchy.begin_step(0, kLength);
    fine().grid.shape(rate);
  }

  Level& fine() { return hierarchy[1]; }
  template <class Kernel>
  void time(double operations, Kernel kernel) {
    time_kernel(state, kColumns * kColumns, operations, kernel);
  }

  benchmark::State& state;
  int degree = static_cast<int>(state.range(0));
  double n = degree + 1;
  Problem problem;
  tensor::TensorSpace<2> space;
  Hierarchy hierarchy{space, 2};
  Rate rate;
};

void plane_convection(benchmark::State& state) {
  Square s(state, make_burgers(2, 0.01), OverIntegration::always);
  const double q = over_integration_points(s.degree + 1);
  s.time(2 * s.n * (4 * s.n * q + 2 * q), [&] { s.fine().dg.convection(0, s.fine().state, s.rate); });
}

/// A flux takes about 15 operations, and a Riemann solver 100.
void plane_convection_of_gas(benchmark::State& state) {
  Square s(state, make_gas(2, 1.4));
  s.time(2 * s.n * s.n * (8 * s.n + 15) + 4 * s.n * 100,
         [&] { s.fine().dg.convection(0, s.fine().state, s.rate); });
}

void plane_diffusion(benchmark::State& state) {
  Square s(state, make_burgers(2, 0.01));
  s.time(2 * s.n * s.n * (4 * s.n + 3), [&] { s.fine().dg.add_diffusion(0, s.fine().state, s.rate); });
}

/// Four products for the transforms, and about 35 operations for each node in each iteration.
void plane_solve(benchmark::State& state) {
  Square s(state, make_burgers(2, 0.01));
  const tensor::TensorGrid<2>& grid = s.space.grid(1);
  const tensor::Boundaries<2> boundaries(s.fine().dg.boundary_data(), *s.problem.equation, grid);
  tensor::DiffusionSolver<2> solver(grid, boundaries);
  Field viscosity;
  viscosity.resize(grid.batches, 1);
  viscosity.fill(0.01);
  Field rough;
  grid.shape(rough);
  for (int k = 0; k < rough.size(); ++k) rough.data()[k] = Pack(std::sin(k * k));
  const auto solve = [&] {
    s.rate.values.assign(rough);
    return solver.solve({3e-3, 1, viscosity, 0, 0.1, 1e9}, s.rate.values, s.rate.flux);
  };
  const int iterations = solve();
  state.counters["iterations"] = iterations;
  s.time(s.n * s.n * (8 * s.n + 35 * iterations), solve);
}

/// One interpolation and one projection.
void plane_transfers(benchmark::State& state) {
  Square s(state, make_burgers(2, 0.01));
  SpaceTransfer& transfer = s.space.transfer(1);
  Level& coarse = s.hierarchy[0];
  s.time(8 * s.n * s.n * s.n, [&] {
    for (int k = 0; k < s.fine().grid.batches; ++k) transfer.interpolate(coarse.state, k, s.rate.values[k]);
    for (int k = 0; k < s.fine().grid.batches; ++k)
      transfer.project(k, s.fine().state[k], coarse.grid.twig, coarse.state);
  });
}

/// The last four modes along each axis, and one fit.
void plane_estimator(benchmark::State& state) {
  Square s(state, make_burgers(2, 0.01));
  ErrorEstimator estimates(*s.problem.equation, {});
  s.time(2 * 4 * s.n * (2 * s.n + 3) + 100, [&] {
    for (int k = 0; k < s.fine().grid.batches; ++k)
      s.rate.values[k][0] = estimates.spatial(s.fine().grid, k, s.fine().state);
  });
}

void plane_degrees(benchmark::internal::Benchmark* rows) { rows->ArgName("degree")->Arg(4)->Arg(8); }

BENCHMARK(plane_convection)->Apply(plane_degrees);
BENCHMARK(plane_convection_of_gas)->Apply(plane_degrees);
BENCHMARK(plane_diffusion)->Apply(plane_degrees);
BENCHMARK(plane_solve)->Apply(plane_degrees);
BENCHMARK(plane_transfers)->Apply(plane_degrees);
BENCHMARK(plane_estimator)->Apply(plane_degrees);

}  // namespace
}  // namespace coppice::bench
