#include "physics/problem.hpp"

#include <cmath>
#include <utility>

#include "geometry/box_mesh.hpp"
#include "geometry/mesh.hpp"
#include "physics/formulas/state_formulas.hpp"
#include "physics/normal_flux.hpp"

namespace coppice {
namespace {

/// The area is sampled at this fraction of the domain's length from an end. It counts as vanishing at the end
/// if it is smaller there by the factor kVanishing, as sin(pi x) is at 1.
constexpr double kNearTheEnd = 1e-6;
constexpr double kVanishing = 1e-6;
/// Samples of the area near an end give the power α in A ~ r^α to about this accuracy, so a power this close
/// to an integer is rounded.
constexpr double kErrorOfPower = 1e-3;

/// The centres of the equal cells of a box, with this many along each axis along which the box is not flat.
std::vector<Point> centres_in(const Box& box, int cells) {
  std::vector<Point> points{box.low};
  for (int axis = 0; axis < box.dimension(); ++axis) {
    if (box.length(axis) == 0) continue;
    const std::vector<Point> layer = std::exchange(points, {});
    for (int k = 0; k < cells; ++k) {
      for (const Point& point : layer)
        points.emplace_back(point)[axis] = std::lerp(box.low[axis], box.high[axis], (k + 0.5) / cells);
    }
  }
  return points;
}

/// The cells along each of the `axes` of each of some pieces, such that all have about as many as one with
/// `cells`.
int cells_of_each(int cells, std::size_t pieces, int axes) {
  return static_cast<int>(std::ceil(cells / std::pow(static_cast<double>(pieces), 1.0 / axes)));
}

Side side_named(std::string_view name) {
  return kAllSides.at(std::ranges::find(kSideNames, name) - kSideNames.begin());
}

const std::vector<Mesh::Face>& faces_named(const Mesh& mesh, std::string_view name) {
  return std::ranges::find(mesh.boundaries, name, &Mesh::Boundary::name)->faces;
}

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
  if (mesh) return std::make_shared<DividedMesh>(mesh, divisions);
  return std::make_shared<BoxMesh>(domain, domain.cells(divisions), periodic_axes());
}

std::span<const Boundary> Problem::parts(std::string_view name) const {
  const auto found = boundaries.find(name);
  return found == boundaries.end() ? std::span<const Boundary>() : found->second;
}

double Problem::tree_count(std::int64_t divisions) const {
  return mesh ? mesh->size() * std::pow(static_cast<double>(divisions), dimension())
              : domain.cell_count(divisions);
}

double Problem::volume() const { return mesh ? mesh->mappings->volume() : domain.volume(); }

std::vector<Point> Problem::points_within(int cells) const {
  if (!mesh) return centres_in(domain, cells);
  std::vector<Point> points;
  const std::vector<Point> of_block =
      centres_in(Box::unit(dimension()), cells_of_each(cells, mesh->size(), dimension()));
  for (int block = 0; block < mesh->size(); ++block) {
    for (const Point& fractions : of_block) points.push_back(mesh->mappings->point({block, fractions}));
  }
  return points;
}

std::vector<std::string> Problem::boundary_names() const {
  if (!mesh) return {kSideNames.begin(), kSideNames.begin() + 2 * dimension()};
  std::vector<std::string> names(mesh->boundaries.size());
  std::ranges::transform(mesh->boundaries, names.begin(), &Mesh::Boundary::name);
  return names;
}

std::vector<BoundaryPoint> Problem::points_on(std::string_view name, int cells) const {
  std::vector<BoundaryPoint> points;
  if (!mesh) {
    for (const Point& point : centres_in(hull_of(name), cells))
      points.push_back({point, outward_normal(side_named(name))});
    return points;
  }
  const std::vector<Mesh::Face>& faces = faces_named(*mesh, name);
  for (const auto& [block, side] : faces) {
    for (const Point& fractions :
         centres_in(Box::unit(dimension()).side(side), cells_of_each(cells, faces.size(), dimension() - 1)))
      points.push_back(
          {mesh->mappings->point({block, fractions}), mesh->mappings->normal({block, fractions}, side)});
  }
  return points;
}

Box Problem::hull_of(std::string_view name) const {
  if (!mesh) return domain.side(side_named(name));
  Box hull{domain.high, domain.low};
  for (const auto& [block, side] : faces_named(*mesh, name))
    hull.include(mesh->mappings->hull(block, Box::unit(dimension()).side(side)));
  return hull;
}

const Boundary& Problem::part_at(std::string_view name, Point location, double time) const {
  const std::span<const Boundary> all = parts(name);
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

bool Problem::is_rotated(int component) const {
  return mesh && std::ranges::any_of(mesh->orientations, &Orientation::rotates) &&
         is_reflected(*equation, component, {1, 1, 1});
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
