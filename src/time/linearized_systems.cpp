#include "time/linearized_systems.hpp"

namespace coppice {
namespace {

/// The relative change of u up to which a Jacobian is reused. A relative error of the Jacobian adds about as
/// much to the contraction factor of a sweep, which is about 0.1 with the exact Jacobian.
constexpr double kMaxChange = 0.05;

}  // namespace

void LinearizedSystems::factor(const Collocation& rule, double step, int m, const Field& before) {
  if (m <= nodes_) return;
  if (m == 1 || !serves(before)) {
    discretization_.linearize(discretization_.depends_on_time() ? m : m - 1, before);
    point_.assign(before);
    share_jacobian_ = m == 1;
  }
  discretization_.factor_linearized(m - 1, step * rule.triangular(m - 1, m - 1));
  step_ = step;
  nodes_ = m;
}

bool LinearizedSystems::serves(const Field& u) const {
  if (discretization_.depends_on_time()) return false;
  const Layout& layout = discretization_.layout();
  for (int first = 0; first < layout.entries() && !discretization_.is_linear(); first += layout.points) {
    Pack change(0);
    Pack size(0);
    for (int b = 0; b < layout.batches; ++b) {
      for (int k = first; k < first + layout.points; ++k) {
        change = max(change, keep(layout.active[b], abs(u(b, k) - point_(b, k))));
        size = max(size, keep(layout.active[b], abs(u(b, k))));
      }
    }
    if (lane_max(change) > kMaxChange * lane_max(size)) return false;
  }
  return true;
}

}  // namespace coppice
