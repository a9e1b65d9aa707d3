#include "space/shared/limiter.hpp"

#include "basis/lagrange.hpp"
#include "fields/kernel.hpp"
#include "space/shared/mean_exchange.hpp"

namespace coppice {
namespace {

/// No point falls below this fraction of its element's mean. A floor near zero would let the velocity and the
/// speed of sound grow without bound at a point of almost no density.
constexpr double kFloor = 1e-2;
/// Away from shocks, no node falls to the floor within an explicit step unless it starts below this fraction
/// of its element's largest value.
constexpr double kFractionToWatch = 0.5;

/// With more components, a box of states has too many corners for a quick test.
constexpr int kMaxBoxComponents = 5;

/// A box is first tried with this fraction of its values as a margin on each side, so that it serves for many
/// steps.
constexpr double kRoom = 0.06;
/// A batch that fits no safe box is checked in full for this many calls, about those of one step, before a
/// box is tried again.
constexpr int kCallsBeforeRetry = 12;

Matrix check_matrix(const ReferenceElement& element, const std::vector<double>& points) {
  const Matrix half_means = integration_matrix(element.rule.nodes, {-1, 0, 1});
  Matrix checks(std::ssize(points) + 2, element.rule.size());
  checks << half_means.row(0), interpolation_matrix(element.rule.nodes, points), half_means.row(1);
  return checks;
}

int count_checks(const Grid& grid, int points, PositivityLimiter::Checks checks) {
  const bool on_lattice = checks == PositivityLimiter::Checks::on_lattice;
  return (1 << grid.dimension()) +
         (on_lattice ? int_power(points, grid.dimension()) : grid.dimension() * grid.face_points * points);
}

}  // namespace

PositivityLimiter::PositivityLimiter(const Equation& equation, const Grid& grid,
                                     const std::vector<double>& points, Checks checks)
    : equation_(equation),
      grid_(grid),
      checks_(static_cast<int>(points.size()) + 2),
      where_(checks),
      samples_(grid.points + count_checks(grid, static_cast<int>(points.size()), checks) + 1) {
  if (equation.traits().positive.empty()) return;
  const Matrix matrix = check_matrix(reference_element(grid.degree), points);
  to_checks_ = mirror_matrix<1>(matrix);
  to_points_ = mirror_matrix<1>(matrix.middleRows(1, checks_ - 2));
  lebesgue_ = static_cast<double>(matrix.cwiseAbs().rowwise().sum().maxCoeff());
  const double along_each_axis =
      checks == Checks::on_lattice ? lebesgue_ : static_cast<double>(matrix.row(0).cwiseAbs().sum());
  lebesgue_ = std::max(lebesgue_, std::pow(along_each_axis, grid.dimension()));
  conserved_.resize(static_cast<std::size_t>(grid.components) * samples_);
  primitive_.resize(conserved_.size());
}

bool PositivityLimiter::apply(Field& u) {
  if (equation_.traits().positive.empty()) return false;
  changed_ = false;
  if (boxes_.batches() < grid_.batches) {
    boxes_.resize(2 * grid_.batches, 2 * grid_.components);
    boxes_.fill(HUGE_VAL);
    calls_to_wait_.assign(boxes_.batches(), 0);
  }
  with_points(grid_.points, [&](auto n) {
    const auto limit_all = [&] {
      bool admissible = true;
      for (int b = 0; b < grid_.batches; ++b) {
        if (grid_.components <= kMaxBoxComponents && clearly_admissible(n, b, u[b])) continue;
        admissible = sample_and_limit(n, b, grid_.exists[b], u[b]) && admissible;
      }
      return admissible;
    };
    if (!grid_.ranks().any(!limit_all())) return;
    exchange_means(equation_, grid_, u);
    if (grid_.ranks().any(!limit_all()))
      throw Breakdown(Breakdown::Cause::not_physical, "the solution is not physical", grid_.any_centre());
  });
  return changed_;
}

void PositivityLimiter::watch(const Field& u, const Field& viscosity) {
  watched_.resize(equation_.traits().positive.empty() ? 0 : grid_.batches);
  for (int b = 0; b < std::ssize(watched_); ++b)
    watched_[b] = grid_.exists[b] & ((viscosity(b, 0) > Pack(0)) | falls_below(kFractionToWatch, u[b]));
}

bool PositivityLimiter::apply_in_stage(Field& u, std::span<const Mask> over_integrated) {
  changed_ = false;
  with_points(grid_.points, [&](auto n) {
    for (int b = 0; b < std::ssize(watched_); ++b) {
      if (!xsimd::any(watched_[b])) continue;
      const Mask suspect = watched_[b] & (over_integrated[b] | falls_below(kFloor, u[b]));
      if (xsimd::any(suspect)) sample_and_limit(n, b, suspect, u[b]);
    }
  });
  return changed_;
}

Mask PositivityLimiter::falls_below(double fraction, const Pack* u) {
  const int points = grid_.points;
  equation_.to_primitive(points, u, primitive_.data());
  Mask falls(false);
  for (const int variable : equation_.traits().positive) {
    const Pack* values = &primitive_[variable * points];
    Pack low = values[0], high = values[0];
    for (int i = 1; i < points; ++i) low = min(low, values[i]), high = max(high, values[i]);
    falls = falls | ~(low > fraction * high);
  }
  return falls;
}

template <class Points>
bool PositivityLimiter::sample_and_limit(Points n, int batch, const Mask& lanes, Pack* u) {
  if (grid_.dimension() == 1) {
    sample(n, batch, u);
  } else {
    sample_lattice(batch, u);
  }
  return limit_batch(lanes, u);
}

template <class Points>
bool PositivityLimiter::clearly_admissible(Points n, int batch, const Pack* u) {
  if (calls_to_wait_[batch] > 0) return --calls_to_wait_[batch], false;
  const Pack* known = boxes_[batch];
  Mask inside(true);
  for (const Pack *values = u, *end = u + grid_.components * n; values < end; values += n, known += 2) {
    Pack low = values[0];
    Pack high = values[0];
    for (int i = 1; i < n; ++i) low = min(low, values[i]), high = max(high, values[i]);
    inside = inside & (low >= known[0]) & (high <= known[1]);
  }
  const Mask open = grid_.exists[batch] & ~inside;
  return !xsimd::any(open) || find_box(batch, u, open);
}

bool PositivityLimiter::find_box(int batch, const Pack* u, Mask open) {
  const int sides = 2 * grid_.components;
  Pack* known = boxes_[batch];
  std::array<Pack, 2 * kMaxBoxComponents> tight;
  for (int k = 0; k < sides; k += 2, u += grid_.points) {
    tight[k] = tight[k + 1] = u[0];
    for (int i = 1; i < grid_.points; ++i)
      tight[k] = min(tight[k], u[i]), tight[k + 1] = max(tight[k + 1], u[i]);
  }
  for (const double room : {kRoom, 0.0}) {
    std::array<Pack, 2 * kMaxBoxComponents> box;
    for (int k = 0; k < sides; k += 2) {
      const Pack margin = room * max(-tight[k], tight[k + 1]);
      box[k] = tight[k] - margin, box[k + 1] = tight[k + 1] + margin;
    }
    const Mask safe = is_safe(box.data());
    for (int k = 0; k < sides; ++k) known[k] = select(safe, box[k], known[k]);
    open = open & ~safe;
    if (!xsimd::any(open)) return true;
  }
  calls_to_wait_[batch] = kCallsBeforeRetry;
  return false;
}

/// The values at all check points lie in the box widened by the Lebesgue constant. A positive concave
/// variable has its minimum at a corner of that box, and nowhere in it exceeds twice its value at the centre.
Mask PositivityLimiter::is_safe(const Pack* box) const {
  const int corners = 1 << grid_.components;
  std::array<Pack, kMaxBoxComponents * ((1U << kMaxBoxComponents) + 1)> states;
  for (int c = 0; c < grid_.components; ++c, box += 2) {
    const Pack margin = (lebesgue_ - 1) / 2 * (box[1] - box[0]);
    Pack* values = &states[c * (corners + 1)];
    for (int k = 0; k < corners; ++k) values[k] = (k >> c & 1) == 0 ? box[0] - margin : box[1] + margin;
    values[corners] = 0.5 * (box[0] + box[1]);
  }
  equation_.to_primitive(corners + 1, states.data(), states.data());
  Mask safe(true);
  for (const int variable : equation_.traits().positive) {
    const Pack* values = &states[variable * (corners + 1)];
    const Pack floor = 2 * kFloor * abs(values[corners]);
    for (int k = 0; k < corners; ++k) safe = safe & (values[k] > floor);
  }
  return safe;
}

template <class Points>
void PositivityLimiter::sample(Points n, int batch, const Pack* u) {
  const Variable<> checks{checks_};
  Pack* values = conserved_.data();
  for (int c = 0; c < grid_.components; ++c, u += n, values += samples_) {
    for (int i = 0; i < n; ++i) values[i] = u[i];
    multiply(to_checks_, checks, n, u, values + n);
    values[n + checks] = grid_.mass[batch].mean(c, n, u);
  }
}

/// Each pass works along the axis that runs fastest, and leaves that axis as the slowest.
template <class Points>
Pack* PositivityLimiter::multiply_all_axes(const MirrorMatrix<1>& matrix, int rows, Points n, const Pack* u,
                                           Pack* results) {
  on_line_.resize(rows);
  int size = grid_.points;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    const int lines = size / n;
    halfway_[axis % 2].resize(size = lines * rows);
    Pack* to = axis + 1 == grid_.dimension() ? results : halfway_[axis % 2].data();
    for (int line = 0; line < lines; ++line) {
      multiply(matrix, rows, n, u + line * n, on_line_.data());
      for (int i = 0; i < rows; ++i) to[i * lines + line] = on_line_[i];
    }
    u = to;
  }
  return results + size;
}

void PositivityLimiter::sample_lattice(int batch, const Pack* u) {
  const int further = checks_ - 2;
  Pack* values = conserved_.data();
  with_points(grid_.n, [&](auto n) {
    for (int c = 0; c < grid_.components; ++c, u += grid_.points) {
      values = multiply_all_axes(to_checks_, 2, n, u, std::copy_n(u, grid_.points, values));
      if (where_ == Checks::on_lattice) values = multiply_all_axes(to_points_, further, n, u, values);
      for (int axis = 0; where_ == Checks::on_lines && further > 0 && axis < grid_.dimension(); ++axis) {
        for (int line = 0; line < grid_.face_points; ++line, values += further) {
          const Pack* first = u + grid_.node_on(lower_side(axis), line);
          multiply(to_points_, further, n, load_line(n, first, grid_.stride(axis)).data(), values);
        }
      }
      *values++ = grid_.mass[batch].mean(c, grid_.points, u);
    }
  });
}

bool PositivityLimiter::limit_batch(const Mask& lanes, Pack* u) {
  const int last = samples_ - 1;
  equation_.to_primitive(samples_, conserved_.data(), primitive_.data());
  Mask admissible = lanes;
  for (const int variable : equation_.traits().positive) {
    const Pack* values = &primitive_[variable * samples_];
    const Pack mean = values[last];
    Pack minimum = mean;
    for (int k = 0; k < last; ++k) minimum = min(minimum, values[k]);
    admissible = admissible & (mean > Pack(0));
    const Mask low = admissible & ~(minimum >= kFloor * mean);
    if (!xsimd::any(low)) continue;
    changed_ = true;
    // The variable is concave in u, so along the way to the mean it lies above its chord.
    const Pack fraction = (1 - kFloor) * mean / (mean - minimum);
    for (int c = 0; c < grid_.components; ++c) {
      Pack* component = &conserved_[c * samples_];
      const Pack centre = component[last];
      for (int k = 0; k < last; ++k)
        component[k] = select(low, centre + fraction * (component[k] - centre), component[k]);
      std::copy_n(component, grid_.points, u + c * grid_.points);
    }
    equation_.to_primitive(samples_, conserved_.data(), primitive_.data());
  }
  const bool any_left = xsimd::any(lanes & ~admissible);
  changed_ = changed_ || any_left;
  return !any_left;
}

}  // namespace coppice
