// The kernels on 64 elements of Burgers' equation, by degree: ns per element, and the fraction of the FMA
// peak.
//
// The operations are those of the textbook form of each kernel, a dense product counting 2 rows columns. The
// kernels save up to half of them by symmetry, so a fraction may exceed what the hardware does.
#include <benchmark/benchmark.h>

#include <cmath>

#include "estimators/error_estimator.hpp"
#include "fields/launch.hpp"
#include "kernel_timer.hpp"
#include "multilevel/hierarchy.hpp"
#include "space/line/line_space.hpp"

namespace coppice::bench {
namespace {

constexpr int kElements = 64;
constexpr int kNodes = 5;
constexpr double kStep = 1e-3;

/// Two levels that cover the domain, with a rough solution at all nodes of the finer one.
struct Bench {
  explicit Bench(benchmark::State& state) : state(state), degree(static_cast<int>(state.range(0))) {
    hierarchy.add_level({kElements, degree, kNodes});
    std::vector<RangeSet> twigs(1);
    twigs[0].insert({0, kElements / 2});
    for (int k = 0; k < hierarchy[0].state.size(); ++k) hierarchy[0].state.data()[k] = Pack(2 + std::sin(k));
    hierarchy.set_twigs(twigs);
    hierarchy.begin_step(0, kStep);
    for (Field& u : fine().slab.u)
      u.assign_scaled(1 + 1 / static_cast<double>(&u - fine().slab.u.data() + 9), fine().state);
    fine().grid.shape(rate);
    fine().dg.factor(0, kStep, kStep / 2);
  }

  Level& fine() { return hierarchy[1]; }

  template <class Kernel>
  void time(double operations, Kernel kernel) {
    time_kernel(state, kElements, operations, kernel);
  }

  benchmark::State& state;
  int degree;
  double n = degree + 1;
  Problem problem{.equation = make_burgers(0.01)};
  line::LineSpace space{problem, {kElements / 2, degree}, {.over_integration = OverIntegration::always}, {}};
  Hierarchy hierarchy{space, kNodes};
  Rate rate;
};

void convection(benchmark::State& state) {
  Bench b(state);
  const double q = over_integration_points(b.degree + 1);
  b.time(4 * b.n * q + 2 * q, [&] { b.fine().dg.convection(0, b.fine().state, b.rate); });
}

void diffusion(benchmark::State& state) {
  Bench b(state);
  b.time(4 * b.n * b.n + 3 * b.n, [&] { b.fine().dg.add_diffusion(0, b.fine().state, b.rate); });
}

/// Assembling a symmetric block, its LDLᵀ factors, and three columns of traces.
void factor(benchmark::State& state) {
  Bench b(state);
  b.time(b.n * b.n * (b.n + 1 + b.n / 3 + 3), [&] { b.fine().dg.factor(0, kStep, kStep / 2); });
}

void solve(benchmark::State& state) {
  Bench b(state);
  b.time(2 * b.n * b.n + 14 * b.n, [&] {
    b.rate.values.assign(b.fine().state);
    b.fine().dg.solve(0, b.rate.values, b.rate.flux);
  });
}

/// One level of Burgers' equation, or of the Navier-Stokes equations, linearised at a uniform state.
struct Linearized {
  Linearized(const Bench& bench, int components)
      : problem{.equation = components == 1 ? make_burgers(0.01) : make_navier_stokes(1.4, 0.01, 0.75)},
        space(problem, {kElements, bench.degree}, {}, {}) {
    space.grid(0).shape(u);
    u.fill(1);
    dg.set_times(std::array{0.0});
    dg.begin_step(u, kStep, space.grid(0));
    dg.linearize(0, u);
    dg.factor_linearized(0, kStep);
  }

  Problem problem;
  line::LineSpace space;
  LevelOperator& dg = space.dg(0);
  Field u;
};

/// The LU factors of a block of N unknowns, and its response to four traces of each component.
void factor_linearized(benchmark::State& state, int components) {
  Bench b(state);
  Linearized level(b, components);
  const double size = components * b.n;
  b.time(size * size * (2 * size / 3 + 8 * components), [&] { level.dg.factor_linearized(0, kStep); });
}

void solve_linearized(benchmark::State& state, int components) {
  Bench b(state);
  Linearized level(b, components);
  const double size = components * b.n;
  b.time(size * (2 * size + 8 * components + 4), [&] {
    b.rate.values.assign(level.u);
    level.dg.solve_linearized(0, b.rate.values, nullptr);
  });
}

/// One interpolation and one projection.
void transfers(benchmark::State& state) {
  Bench b(state);
  SpaceTransfer& transfer = b.space.transfer(1);
  Level& coarse = b.hierarchy[0];
  b.time(4 * b.n * b.n, [&] {
    for (int k = 0; k < b.fine().grid.batches; ++k) transfer.interpolate(coarse.state, k, b.rate.values[k]);
    for (int k = 0; k < b.fine().grid.batches; ++k)
      transfer.project(k, b.fine().state[k], coarse.grid.twig, coarse.state);
  });
}

/// Both estimates: n + 1 fits to four modes, at about 100 operations each.
void estimator(benchmark::State& state) {
  Bench b(state);
  ErrorEstimator estimates(*b.problem.equation, {});
  Level& level = b.fine();
  b.time(8 * b.n * (kNodes + 1) + 100 * (b.n + 1), [&] {
    for (int k = 0; k < level.grid.batches; ++k) {
      b.rate.values[k][0] = estimates.spatial(level.grid, k, level.state) +
                            estimates.temporal(level.grid, k, Slab::at_nodes(level.slab.u),
                                               level.slab.collocation().modal, level.state);
    }
  });
}

/// What a labelled Kokkos kernel costs before it does any work.
void launch(benchmark::State& state) {
  const StorageScope storage;
  for ([[maybe_unused]] const auto iteration : state)
    for_each_batch("nothing", 1, [](int) { benchmark::ClobberMemory(); });
}

void degrees(benchmark::internal::Benchmark* rows) { rows->ArgName("degree")->Arg(4)->Arg(8)->Arg(12); }

BENCHMARK(convection)->Apply(degrees);
BENCHMARK(diffusion)->Apply(degrees);
BENCHMARK(factor)->Apply(degrees);
BENCHMARK(solve)->Apply(degrees);
BENCHMARK_CAPTURE(factor_linearized, scalar, 1)->Apply(degrees);
BENCHMARK_CAPTURE(solve_linearized, scalar, 1)->Apply(degrees);
BENCHMARK_CAPTURE(factor_linearized, gas, 3)->Apply(degrees);
BENCHMARK_CAPTURE(solve_linearized, gas, 3)->Apply(degrees);
BENCHMARK(transfers)->Apply(degrees);
BENCHMARK(estimator)->Apply(degrees);
BENCHMARK(launch);

}  // namespace
}  // namespace coppice::bench
