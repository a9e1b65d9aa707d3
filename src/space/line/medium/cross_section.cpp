#include "space/line/medium/cross_section.hpp"

#include "fields/kernel.hpp"
#include "runtime/breakdown.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {
namespace {

/// The area of a node on the axis, as a fraction of that of the next node. It keeps the mass matrix regular.
constexpr double kFractionOnAxis = 1e-30;

}  // namespace

CrossSection::CrossSection(const Problem& problem, const LineGrid& grid)
    : problem_(problem),
      grid_(grid),
      powers_{problem.axis_power(problem.domain.low.x), problem.axis_power(problem.domain.high.x)} {}

bool CrossSection::has_axis(Side side) const { return powers_[side] > 0 && grid_.has_boundary(side); }

void CrossSection::update(const Field& coordinates) {
  const Variable<> n{grid_.points};
  for (Field* field : {&areas_, &slopes_}) field->resize(grid_.batches, n);
  problem_.area({lanes(coordinates.data()), lanes(coordinates.data() + coordinates.size())}, 0,
                lanes(areas_.data()));
  axes_.resize(grid_.batches, 2);
  axes_.fill(0);
  for (const Side side : kSides) {
    if (!has_axis(side)) continue;
    const int slot = grid_.end_slot(side);
    areas_.at(slot, grid_.end_node(side)) = kFractionOnAxis * areas_.at(slot, side == kLeft ? 1 : n - 2);
    axes_.at(slot, side) = powers_[side];
  }
  for (int b = 0; b < grid_.batches; ++b) {
    multiply(grid_.element.gradient, n, n, areas_[b], slopes_[b]);
    for (int i = 0; i < n; ++i) {
      slopes_(b, i) *= grid_.element.rule.weights[i];
      if (const Mask bad = grid_.active[b] & ~(areas_(b, i) > Pack(0)); xsimd::any(bad))
        throw Breakdown(Breakdown::Cause::bad_area, "the area is not positive",
                        {lane(coordinates(b, i), first_lane(bad))});
    }
  }
  faces.gather_coefficient(grid_, areas_);
  open_area.resize(1, grid_.face_batches);
  for (int b = 0; b < grid_.face_batches; ++b) open_area(0, b) = min(faces.minus(0, b), faces.plus(0, b));
}

Pack CrossSection::divergence(int batch, Parity parity, const Pack* flux, Pack* r) const {
  const Variable<> n{grid_.points};
  const Pack* area = areas_[batch];
  const Pack* slope = slopes_[batch];
  PointValues<Variable<>> f;
  std::copy_n(flux, n.value, f.data());
  for (const Side side : kSides) {
    Pack& at_end = f[grid_.end_node(side)];
    if (parity == Parity::even) at_end = keep(axes_(batch, side) == Pack(0), at_end);
  }
  multiply(grid_.element.weak_derivative, n, n, f.data(), r);
  Pack produced(0);
  for (const Side side : kSides) {
    // By l'Hôpital's rule, the geometric term on the axis is α F_x for an even variable, and 0 for an odd
    // one.
    const int i = grid_.end_node(side);
    const Mask on_axis = axes_(batch, side) > Pack(0);
    if (parity == Parity::even) r[i] *= 1.0 + axes_(batch, side);
    produced += keep(on_axis, slope[i] * f[i]);
    f[i] = keep(~on_axis, f[i]);
  }
  for (int i = 0; i < n; ++i) r[i] = area[i] * r[i] - slope[i] * f[i];
  return produced;
}

}  // namespace coppice::line
