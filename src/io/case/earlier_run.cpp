#include "io/case/earlier_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/tables/stored_leaves.hpp"
#include "io/tables/stored_run.hpp"
#include "physics/point_state.hpp"

namespace coppice {
namespace {

/// An element whose last modes have this share of a variable's range holds a jump. Those of a smooth solution
/// are about as small as its error.
constexpr double kFractionOfJump = 5e-3;

std::vector<ElementSnapshot> read_leaves(const StoredRun& run, const std::vector<std::string>& variables) {
  const Snapshot end = run.end(run.table("solution.csv"), variables);
  std::vector<ElementSnapshot> leaves;
  for (const ElementSnapshot* leaf : end.leaves()) leaves.push_back(*leaf);
  return leaves;
}

/// The range of each variable on each leaf that does not resolve it.
void find_jumps(const std::vector<ElementSnapshot>& leaves, int component, std::vector<StoredPiece>& pieces) {
  const auto values_of = [&](const ElementSnapshot& leaf) {
    return std::span(leaf.values).subspan(component * (leaf.degree + 1), leaf.degree + 1);
  };
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const ElementSnapshot& leaf : leaves)
    low = std::min(low, std::ranges::min(values_of(leaf))),
    high = std::max(high, std::ranges::max(values_of(leaf)));
  for (std::size_t k = 0; k < leaves.size(); ++k) {
    const std::span<const double> values = values_of(leaves[k]);
    const int degree = leaves[k].degree;
    const double at_face =
        k + 1 < leaves.size() ? std::abs(values_of(leaves[k + 1]).front() - values.back()) : 0;
    double rough = at_face;
    for (int mode = std::max(degree - 1, 2); mode <= degree; ++mode)
      rough = std::max(rough, std::abs(std::inner_product(values.begin(), values.end(),
                                                          reference_element(degree).modal.row(mode), 0.0)));
    pieces[k].jumps.push_back(rough > kFractionOfJump * (high - low)
                                  ? std::max(at_face, std::ranges::max(values) - std::ranges::min(values))
                                  : 0);
  }
}

/// The state is taken at the nodes of the new mesh, as that of a formula is.
void start_in_plane(const std::shared_ptr<StoredLeaves>& leaves, Problem& problem) {
  for (int v = 0; v < problem.equation->components(); ++v) {
    problem.initial.push_back(
        Function::of_points([leaves, equation = problem.equation, v](const Point& point) -> double {
          const std::vector<double>& conserved = leaves->at(point.x, point.y);
          if (conserved.empty()) return NAN;
          PointState state{};
          to_primitive(*equation, conserved.data(), state.data());
          return state[v];
        }));
  }
}

std::string describe(const Box& box) {
  return box.dimension() == 1
             ? fmt::format("[{}, {}]", box.low.x, box.high.x)
             : fmt::format("[[{}, {}], [{}, {}]]", box.low.x, box.high.x, box.low.y, box.high.y);
}

void require_cover(const Box& hull, const Problem& problem) {
  const double slack = problem.resolution();
  if (hull.dimension() != problem.dimension() || hull.low.x > problem.domain.low.x + slack ||
      hull.high.x < problem.domain.high.x - slack || hull.low.y > problem.domain.low.y + slack ||
      hull.high.y < problem.domain.high.y - slack)
    throw BadValue(
        fmt::format("names a run on {}, which does not cover problem.domain. Keep the domain within that.",
                    describe(hull)));
}

void start_on_line(const std::shared_ptr<const std::vector<ElementSnapshot>>& leaves, Problem& problem) {
  const std::shared_ptr<const Equation> equation = problem.equation;

  for (const ElementSnapshot& leaf : *leaves)
    problem.stored_pieces.push_back({leaf.left, leaf.right, leaf.degree});
  for (int v = 0; v < equation->components(); ++v) {
    find_jumps(*leaves, v, problem.stored_pieces);
    problem.initial.emplace_back([leaves, equation, v](double x, double /*t*/) {
      const ElementSnapshot& leaf =
          *std::ranges::upper_bound(leaves->begin(), leaves->end() - 1, x, {}, &ElementSnapshot::right);
      PointState state{};
      leaf.evaluate(leaf.xi(x), state.data());
      to_primitive(*equation, state.data(), state.data());
      return state[v];
    });
  }
}

}  // namespace

void start_from(const std::filesystem::path& folder, Problem& problem,
                const std::function<void(std::span<const double>)>& note) {
  const std::vector<std::string>& variables = conserved_names(*problem.equation);
  const auto note_leaf = [&](const ElementSnapshot& leaf) { note({&leaf.right, 1}), note(leaf.values); };
  try {
    const StoredRun run(folder);
    if (run.dimension() == 2) {
      const auto leaves = std::make_shared<StoredLeaves>(folder / "solution.csv", variables, note_leaf);
      require_cover(leaves->hull(), problem);
      return start_in_plane(leaves, problem);
    }
    const auto leaves = std::make_shared<const std::vector<ElementSnapshot>>(read_leaves(run, variables));
    std::ranges::for_each(*leaves, note_leaf);
    require_cover({leaves->front().left, leaves->back().right}, problem);
    start_on_line(leaves, problem);
  } catch (const InputError& error) {
    throw BadValue(error.what());
  }
}

}  // namespace coppice
