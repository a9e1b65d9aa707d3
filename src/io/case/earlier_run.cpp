#include "io/case/earlier_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/reference_element.hpp"
#include "io/case/dimension.hpp"
#include "io/errors.hpp"
#include "io/tables/stored_leaves.hpp"
#include "physics/point_state.hpp"

namespace coppice {
namespace {

/// An element holds a jump if its highest modes exceed this fraction of a variable's range. The highest modes
/// of a smooth solution are about as small as its error.
constexpr double kFractionOfJump = 5e-3;
/// An earlier mesh must cover the centres of about this many cells along each axis of the domain.
constexpr int kCellsToCover = 32;
/// The earlier mesh may miss such a centre by this fraction of the size of a block, as a chord misses an arc
/// of 45 degrees.
constexpr double kSlackOfCover = 0.1;

/// Adds the size of the jump in one component to each piece, or 0 if its leaf resolves that component.
/// `values` has the nodal values of each leaf, from left to right.
void find_jumps(const std::vector<std::vector<double>>& values, std::vector<StoredPiece>& pieces) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const std::vector<double>& own : values)
    low = std::min(low, std::ranges::min(own)), high = std::max(high, std::ranges::max(own));
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    const std::vector<double>& own = values[k];
    const int degree = pieces[k].degree;
    const double at_face = k + 1 < pieces.size() ? std::abs(values[k + 1].front() - own.back()) : 0;
    double rough = at_face;
    for (int mode = std::max(degree - 1, 2); mode <= degree; ++mode)
      rough = std::max(rough, std::abs(std::inner_product(own.begin(), own.end(),
                                                          reference_element(degree).modal.row(mode), 0.0)));
    const double jump = std::max(at_face, std::ranges::max(own) - std::ranges::min(own));
    pieces[k].jumps.push_back(rough > kFractionOfJump * (high - low) ? jump : 0);
  }
}

/// Lists the leaves of a run on a line, so that the new run can project each polynomial exactly and knows
/// where the jumps are.
std::vector<StoredPiece> pieces_of(StoredLeaves& stored, int components) {
  std::vector<StoredPiece> pieces;
  std::vector<std::vector<std::vector<double>>> values(components);  // as [component][leaf][node]
  for (const ElementSnapshot* leaf : stored.end().leaves()) {
    pieces.push_back({leaf->box.low.x, leaf->box.high.x, leaf->degree});
    auto next = stored.values(*leaf).begin();
    for (int c = 0; c < components; ++c, next += leaf->points())
      values[c].emplace_back(next, next + leaf->points());
  }
  for (const auto& of_component : values) find_jumps(of_component, pieces);
  return pieces;
}

void require_cover_by_box(const Box& stored, const Problem& problem) {
  const double slack =
      problem.mesh ? Mappings::kSlackOfBoundary * problem.domain.max_length() : problem.resolution();
  bool covers = stored.dimension() == problem.dimension();
  std::vector<std::string> intervals(stored.dimension());
  for (int axis = 0; axis < stored.dimension(); ++axis) {
    covers = covers && stored.low[axis] <= problem.domain.low[axis] + slack &&
             stored.high[axis] >= problem.domain.high[axis] - slack;
    intervals[axis] = fmt::format("[{}, {}]", stored.low[axis], stored.high[axis]);
  }
  if (!covers)
    throw BadValue(fmt::format("names a run on {}, which does not cover {}. Keep the domain within that.",
                               format_by_axis(intervals), problem.mesh ? "problem.mesh" : "problem.domain"));
}

void require_cover_by_mesh(const Mappings& stored, const Problem& problem) {
  if (stored.dimension() != problem.dimension())
    throw BadValue(fmt::format("names a run in {} dimensions. Name one in the dimension of this case.",
                               kDimensionWords[stored.dimension() - 1]));
  for (const Point& point : problem.points_within(kCellsToCover)) {
    if (!stored.locate(point, kSlackOfCover))
      throw BadValue(fmt::format(
          "names a run whose mesh does not reach {}. Keep the domain within that mesh.", to_string(point)));
  }
}

}  // namespace

void start_from(const std::filesystem::path& folder, Problem& problem,
                const std::function<void(std::span<const double>)>& note) {
  const std::shared_ptr<const Equation> equation = problem.equation;
  const int components = static_cast<int>(conserved_names(*equation).size());
  const auto note_leaf = [&](const ElementSnapshot& leaf) { note({&leaf.box.high.x, 1}), note(leaf.values); };
  try {
    const auto stored = std::make_shared<StoredLeaves>(folder, conserved_names(*equation), note_leaf);
    if (stored->end().mappings) {
      require_cover_by_mesh(*stored->end().mappings, problem);
    } else {
      require_cover_by_box(stored->end().domain, problem);
    }
    problem.starts_from_run = true;
    if (problem.dimension() == 1) problem.stored_pieces = pieces_of(*stored, components);
    for (int v = 0; v < components; ++v) {
      problem.initial.push_back(Function::of_points([stored, equation, v](const Point& point) {
        PointState primitive{};
        to_primitive(*equation, stored->at(point).data(), primitive.data());
        return primitive[v];
      }));
    }
  } catch (const InputError& error) {
    throw BadValue(error.what());
  }
}

}  // namespace coppice
