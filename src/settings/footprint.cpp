#include "settings/footprint.hpp"

#include <algorithm>
#include <cmath>

#include "basis/reference_element.hpp"
#include "coppice/detail/equation_interface.hpp"
#include "runtime/memory.hpp"

namespace coppice {
namespace {

// The doubles that an element stores, counted in Slab, DgOperator and the direct solvers: its fields for each
// node in time, its fields for the whole step, and its part of the factors of the face system.
constexpr double kFieldsPerNode = 7;
constexpr double kFieldsPerStep = 12;
constexpr double kFaceFactors = 51;
/// Without a direct solver, the iterative solver and shock capturing keep this many numbers for each point,
/// and no factors.
constexpr double kScratchOfIteration = 16;
/// The stages of a Runge-Kutta method take as much memory as this many nodes in time.
constexpr double kRungeKuttaNodes = 2;
/// Explicit sweeps have one field for each of up to five nodes in time, and further ones on the level, on the
/// leaves and for the output.
constexpr double kFieldsOfExplicitStep = 13;
/// The solver chooses linearised sweeps by itself only if they need fewer bytes than this, which any machine
/// has.
constexpr double kAffordable = 5e8;

/// The doubles in the factors of one implicit system on one element.
double factor_numbers(double points, double components, bool coupled) {
  return coupled ? components * components * (points * (points + 4) + kFaceFactors)
                 : points * (points + 9) / 2 + kFaceFactors;
}

/// A node of a curved element has its metric terms, its coordinates and its mass, on its level and on the
/// leaves. So do the faces.
double numbers_of_curved_node(double dimension, double points, double components) {
  return 2 * (dimension * dimension + dimension + components + 2) + 2 * dimension * (dimension + 1) / points;
}

double bytes_with(const Settings& settings, const LevelShape& shape, bool is_explicit, bool linearized) {
  const Problem& problem = settings.problem;
  const EquationTraits& traits = problem.equation->traits();
  const auto components = static_cast<double>(traits.conserved.size());
  const bool coupled =
      linearized || (components > 1 && (traits.has_diffusion_matrix || problem.capacity.size() > 1 ||
                                        settings.space.lax_wendroff == LaxWendroff::matrix));
  const double points = shape.degree + 1;
  const double nodes = settings.method.integrator != IntegratorKind::sdc ? kRungeKuttaNodes : shape.nodes;
  const double fields =
      components * (is_explicit ? kFieldsOfExplicitStep : kFieldsPerNode * nodes + kFieldsPerStep);
  const double numbers =
      settings.space_traits().has_direct_solver
          ? nodes * factor_numbers(points, components, coupled) + fields * points
          : std::pow(points, problem.dimension()) *
                (fields + kScratchOfIteration +
                 (problem.mesh ? numbers_of_curved_node(problem.dimension(), points, components) : 0) +
                 (problem.reacts() ? 2 * components * components : 0));
  return numbers * sizeof(double);
}

/// Where a tolerance may choose explicit steps, the run needs no more than they do: it takes no implicit
/// steps that do not fit.
double memory_with(const Settings& settings, bool linearized) {
  const LevelSettings& given = settings.levels;
  if (given.elements.empty()) return 0;
  const Problem& problem = settings.problem;
  const bool runge_kutta = settings.method.integrator != IntegratorKind::sdc;
  const bool is_explicit = settings.method.is_explicit() ||
                           (!settings.space_traits().has_direct_solver && settings.leaves_method_open());
  // Only levels that cover the domain are known beforehand.
  const int last = runge_kutta || settings.adaptivity.criterion == Criterion::none
                       ? std::max(given.listed(), settings.tolerance ? given.max.value_or(1) : 1) - 1
                       : 0;
  double bytes = 0;
  for (int l = runge_kutta ? last : 0; l <= last; ++l) {
    const int doublings =
        settings.tolerance ? std::max(l + 1 - static_cast<int>(given.elements.size()), 0) : 0;
    const double elements = std::ldexp(entry_for(l, given.elements, 0), doublings);
    const LevelShape shape{.degree = entry_for(l, given.degree, kMaxCompiledDegree[problem.dimension() - 1]),
                           .nodes = entry_for(l, given.nodes, kMaxPlannedNodes)};
    bytes += problem.tree_count(given.elements[0]) *
             std::pow(elements / given.elements[0], problem.dimension()) *
             bytes_with(settings, shape, is_explicit, linearized);
  }
  return bytes;
}

bool may_linearize(const Settings& settings) {
  const std::optional<SweeperKind>& sweeper = settings.method.sweeper;
  return takes_jacobian(sweeper.value_or(settings.default_sweeper())) ||
         (!sweeper && settings.tolerance && affords_linearized(settings));
}

}  // namespace

double memory_of_ranks(const Settings& settings) {
  return settings.space.ranks.size() * std::min(kMaxMemoryOfRank, memory_of_process());
}

double bytes_of_element(const Settings& settings, const LevelShape& shape, bool is_explicit) {
  return bytes_with(settings, shape, is_explicit, may_linearize(settings));
}

bool affords_linearized(const Settings& settings) { return memory_with(settings, true) < kAffordable; }

double estimate_memory(const Settings& settings) { return memory_with(settings, may_linearize(settings)); }

}  // namespace coppice
