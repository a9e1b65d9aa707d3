#pragma once

// Manufactured solutions on rectangles and boxes, whose sources are derived from the law as a test writes it.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "formula/derivative.hpp"
#include "formula/parser.hpp"
#include "multilevel/mlsdc.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/leaf_steps.hpp"
#include "support/runs.hpp"

namespace coppice::test {

/// One line of a law, ∂u/∂t + ∇·f = s. It may use the exact variables, and their slopes `NAME_x`, `NAME_y`
/// and `NAME_z`.
struct Balance {
  std::string u;
  std::vector<std::string> f;
  std::string s = "0";
};

struct BalanceLaw {
  const char* name;
  std::string keys;
  std::vector<std::pair<std::string, std::string>> exact;
  std::vector<Balance> balances;
  /// For the order in time. Stiff boundary data lower it, and so do the kinks of a Riemann solver at large
  /// jumps.
  int coarse_degree = 4;
  bool diffusivity_varies = false;
};

/// `axes` is "xy" or "xyz".
inline std::vector<Balance> balances_of_gas(std::string_view axes, double viscosity) {
  const auto for_axes = [&](auto term) {
    std::vector<std::string> terms;
    for (const char axis : axes) terms.push_back(term(axis));
    return terms;
  };
  const auto sum = [&](auto term) { return fmt::format("({})", fmt::join(for_axes(term), " + ")); };
  const std::string energy = fmt::format("(pressure / 0.4 + density * {} / 2)",
                                         sum([](char a) { return fmt::format("velocity_{}^2", a); }));
  const std::string divergence = sum([](char a) { return fmt::format("velocity_{0}_{0}", a); });
  const auto stress = [&](char a, char b) {
    return fmt::format("{0} * (velocity_{1}_{2} + velocity_{2}_{1} - {3} * {4})", viscosity, a, b,
                       a == b ? "2 / 3" : "0", divergence);
  };
  std::vector<Balance> lines{
      {"density", for_axes([](char a) { return fmt::format("density * velocity_{}", a); })}};
  for (const char a : axes) {
    lines.push_back({fmt::format("density * velocity_{}", a), for_axes([&](char b) {
                       return fmt::format("density * velocity_{} * velocity_{} + {} - {}", a, b,
                                          a == b ? "pressure" : "0", stress(a, b));
                     })});
  }
  lines.push_back({energy, for_axes([&](char a) {
                     return fmt::format(
                         "({1} + pressure) * velocity_{0} - {2} - {3} * 3.5 / 0.75 * "
                         "(pressure_{0} - pressure * density_{0} / density) / density",
                         a, energy,
                         sum([&](char b) { return fmt::format("velocity_{} * {}", b, stress(b, a)); }),
                         viscosity);
                   })});
  return lines;
}

class WithBalanceLaw : public testing::TestWithParam<BalanceLaw> {
 protected:
  static StateFunction sources() {
    using formula::Operation;
    constexpr std::array kVariables{Function::kX, Function::kY, Function::kZ};
    formula::Graph graph;
    formula::Symbols symbols{{"t", graph.variable(Function::kTime)}};
    for (int axis = 0; axis < kMaxDimension; ++axis)
      symbols[kAxisNames[axis]] = graph.variable(kVariables[axis]);
    const auto slope = [&](const std::string& text, int variable) {
      return derivative(graph, parse(text, symbols, graph), variable);
    };
    for (const auto& [name, text] : GetParam().exact) {
      symbols[name] = parse(text, symbols, graph);
      for (int axis = 0; axis < kMaxDimension; ++axis)
        symbols[name + "_" + kAxisNames[axis]] = slope(text, kVariables[axis]);
    }
    StateFunction result;
    for (const Balance& line : GetParam().balances) {
      formula::Term sum =
          graph.apply(Operation::subtract, slope(line.u, Function::kTime), parse(line.s, symbols, graph));
      for (std::size_t axis = 0; axis < line.f.size(); ++axis)
        sum = graph.apply(Operation::add, sum, slope(line.f[axis], kVariables[axis]));
      result.emplace_back(formula::Expression{graph, sum});
    }
    return result;
  }

  static CheckedCase manufactured(Changes changes) {
    for (const auto& [name, text] : GetParam().exact)
      changes.push_back(fmt::format("problem.exact.{}={}", name, text));
    changes.emplace_back("shock_capturing.method=none");
    CheckedCase input = from_text(fmt::format("{{problem: {{{}}}}}", GetParam().keys), changes);
    input.settings.problem.source = sources();
    return input;
  }

  static Result run(const Changes& changes) {
    Result result = solve(manufactured(changes));
    EXPECT_LT(result.imbalance(), 1e-13);
    return result;
  }

  /// The order from runs with these steps, and with half and twice as many. The error in space drops out of
  /// the differences.
  static double order_in_time(int nodes, int elements, double end, int steps) {
    const auto with = [&](int count) {
      return run({fmt::format("time={{end: {}, steps: {}}}", end, count),
                  "method={sweeper: imex_lu, sweeps: 16, over_integration: always}",
                  fmt::format("levels={{elements: {}, degree: {}, nodes: {}}}", elements,
                              GetParam().coarse_degree, nodes)})
          .snapshot;
    };
    const Snapshot middle = with(steps);
    return std::log2(max_difference(with(steps / 2), middle) / max_difference(middle, with(2 * steps)));
  }
};

/// Whether a point lies in the part of the domain between these fractions of its sides.
inline bool lies_in(const Problem& problem, const Box& fractions, Point point) {
  for (int axis = 0; axis < point.dimension; ++axis) point[axis] /= problem.domain.high[axis];
  return fractions.touches({point, point});
}

/// Equal steps of the degree 3 on a forest that stays as it is.
struct FixedForest {
  /// With fewer V-cycles, the error of the iteration shows beside the error in space where diffusion is
  /// stiff.
  static constexpr int kCycles = 3;

  int elements;
  std::optional<Box> refined;  ///< the part that a second level covers, as in lies_in()
  double end;
  int steps;
  std::optional<SweeperKind> on_leaves{};  ///< if it is given, the steps take no V-cycles

  template <int Dim>
  [[nodiscard]] Snapshot solve(const Problem& problem) const {
    tensor::TensorSpace<Dim> space(problem, {elements, 3, 3}, {}, {});
    Hierarchy hierarchy(space, 3);
    hierarchy.add_level({2 * elements, 3, 3});
    std::vector<RangeSet> twigs(2);
    for (int slot = 0; refined && slot < hierarchy[0].grid.size(); ++slot) {
      if (lies_in(problem, *refined, hierarchy[0].grid.centre(slot))) twigs[0].insert({slot, slot + 1});
    }
    space.data(0).interpolate_initial(hierarchy[0].state, 0);
    hierarchy.set_twigs(twigs);
    if (refined) space.data(1).interpolate_initial(hierarchy[1].state, 0);
    hierarchy.project_state();

    Mlsdc mlsdc(hierarchy, SweeperKind::imex_lu, SweeperKind::imex_lu, {.post_sweeps = 1});
    for (int step = 0; on_leaves && step < steps; ++step)
      LeafSteps(hierarchy, *on_leaves, 3).take(end * step / steps, end / steps);
    for (int step = 0; !on_leaves && step < steps; ++step) {
      hierarchy.begin_step(end * step / steps, end / steps);
      mlsdc.start(hierarchy.in_use(), Start::cascade);
      for (int cycle = 0; cycle < kCycles; ++cycle) mlsdc.iterate(hierarchy.in_use());
      mlsdc.finish(hierarchy.in_use());
      hierarchy.end_step(hierarchy.in_use());
    }
    Snapshot result = Snapshot::of(problem, end);
    for (const Level* level : hierarchy.in_use()) {
      for (int slot = 0; slot < level->grid.size(); ++slot)
        result.elements.push_back(level->grid.snapshot(level->state, slot));
    }
    return result;
  }
};

}  // namespace coppice::test
