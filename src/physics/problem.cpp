#include "physics/problem.hpp"

#include <cmath>
#include <utility>

#include "geometry/box_mesh.hpp"
#include "physics/formulas/state_formulas.hpp"

namespace coppice {
namespace {

/// The area is sampled at this fraction of the domain's length from an end. It counts as vanishing at the end
/// if it is smaller there by the factor kVanishing, as sin(pi x) is at 1.
constexpr double kNearTheEnd = 1e-6;
constexpr double kVanishing = 1e-6;
/// Samples of the area near an end give the power α in A ~ r^α to about this accuracy, so a power this close
/// to an integer is rounded.
constexpr double kErrorOfPower = 1e-3;

}  // namespace

BoundaryConditions on_sides(const std::vector<Boundary>& conditions) {
  BoundaryConditions named;
  for (std::size_t side = 0; side < conditions.size(); ++side) named[kSideNames[side]] = {conditions[side]};
  return named;
}

std::array<bool, kMaxDimension> Problem::periodic_axes() const {
  std::array<bool, kMaxDimension> joined{};
  for (int axis = 0; axis < dimension(); ++axis) joined[axis] = periodic(axis);
  return joined;
}

std::shared_ptr<const BaseMesh> Problem::base_mesh(std::int64_t divisions) const {
  if (make_mesh) return make_mesh(divisions);
  return std::make_shared<BoxMesh>(domain, domain.cells(divisions), periodic_axes());
}

std::span<const Boundary> Problem::parts(std::string_view name) const {
  const auto found = boundaries.find(name);
  return found == boundaries.end() ? std::span<const Boundary>() : found->second;
}

std::vector<Point> Problem::points_on(Side side, int cells) const {
  const Box face = domain.side(side);
  std::vector<Point> points(std::lround(std::pow(cells, dimension() - 1)));
  for (int k = 0; k < std::ssize(points); ++k) {
    Vector fractions{};
    for (int axis = 0, rest = k; axis < dimension(); ++axis) {
      if (axis != axis_of(side)) fractions[axis] = (std::exchange(rest, rest / cells) % cells + 0.5) / cells;
    }
    points[k] = face.at(fractions);
  }
  return points;
}

const Boundary& Problem::part_at(Side side, Point location, double time) const {
  const std::span<const Boundary> all = parts(side);
  return *std::find_if(all.begin(), all.end() - 1,
                       [&](const Boundary& part) { return !part.where || part.where(location, time) != 0; });
}

bool Problem::any_part(const std::function<bool(const Boundary&)>& holds) const {
  return std::ranges::any_of(boundaries,
                             [&](const auto& named) { return std::ranges::any_of(named.second, holds); });
}

bool Problem::reacts() const { return reaction || equation->traits().has_source; }

bool Problem::uses_coordinates() const {
  return equation->traits().uses_coordinates || (reaction && reaction->uses_coordinates());
}

bool Problem::produces() const {
  const EquationTraits& traits = equation->traits();
  return reacts() || traits.advective || !traits.non_negative.empty() || (area && !traits.reflected.empty());
}

bool Problem::flows_at_axis() const {
  return !equation->traits().reflected.empty() &&
         (axis_power(domain.low.x) > 0 || axis_power(domain.high.x) > 0);
}

bool Problem::needs_jacobian() const {
  const EquationTraits& traits = equation->traits();
  const bool diffusion_changes =
      traits.diffuses_apart && traits.has_diffusion_matrix && (!traits.linear_diffusion || traits.uses_time);
  return reacts() || has_robin_boundary() || diffusion_changes || flows_at_axis();
}

double Problem::capacity_at(double x, int component) const {
  return capacity.empty() ? 1 : capacity[capacity.size() == 1 ? 0 : component](x, 0);
}

double Problem::axis_power(double end) const {
  if (!area) return 0;
  const double offset = (end == domain.low.x ? kNearTheEnd : -kNearTheEnd) * domain.length();
  const double near = area(end + offset, 0);
  if (!(near > 0 && std::abs(area(end, 0)) <= kVanishing * near)) return 0;
  const double power = std::log2(area(end + 2 * offset, 0) / near);
  if (!(power > 0 && std::isfinite(power))) return 0;
  return std::abs(power - std::round(power)) < kErrorOfPower ? std::round(power) : power;
}

}  // namespace coppice
