#include "space/tensor/shocks/shock_viscosity.hpp"

#include <algorithm>
#include <numeric>

#include "space/shared/capturing.hpp"
#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// A shock runs into the coldest gas within this many elements of it, counted across faces.
constexpr int kLayersOfColdGas = 2;

}  // namespace

/// Along an axis that a neighbour reverses, its slowest wave is the fastest one, with the opposite sign.
template <int Dim>
ShockViscosity<Dim>::ShockViscosity(const Equation& equation, const TensorGrid<Dim>& grid,
                                    const WaveSpeeds& speeds)
    : grid_(grid),
      speeds_(speeds),
      sensor_(equation, grid, speeds),
      facing_speeds_(*grid.level.base, 2 * grid.face_points, Across::values,
                     [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                       const int axis = turn.axes[axis_of(side)];
                       const bool reversed = turn.reversed[axis_of(side)];
                       const int first =
                           (k < grid.face_points) != reversed ? speeds.slowest(axis) : speeds.fastest(axis);
                       return {first + grid.facing_node(side, turn, k % grid.face_points), reversed};
                     }) {
  const int n = grid.n;
  const auto changes = [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
    const int axis = axis_of(side);
    const int line = turn.axes[axis] * grid.face_points + grid.facing_point(side, turn, k / (n + 1));
    return {line * (n + 1) + (turn.reversed[axis] ? n - k % (n + 1) : k % (n + 1))};
  };
  Pass& sums = passes_[0].emplace_back(
      Pass{{*grid.level.base, (n + 1) * grid.face_points, Across::nothing, changes}, {}});
  std::iota(sums.targets.begin(), sums.targets.end(), 0);
  for (std::vector<Pack>& values : beyond_) values.resize(sums.beyond.count());
  for (int further = 1; further < Dim; ++further) {
    for (int offset = 1; offset < Dim; ++offset) passes_[further].push_back(averaging(offset, further == 2));
  }
}

template <int Dim>
auto ShockViscosity<Dim>::averaging(int offset, bool is_second) const -> Pass {
  /// The block of the variation along one axis, once it has been averaged along another axis.
  const auto averaged = [](int along, int across) {
    return along + Dim * ((across - along + Dim - 1) % Dim);
  };
  const auto variation_on = [&](int axis) { return (axis + Dim - offset) % Dim; };
  const auto entry = [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
    const int axis = axis_of(side), along = variation_on(axis);
    const int block = is_second ? averaged(turn.axes[along], turn.axes[3 - axis - along]) : turn.axes[along];
    const int node = grid_.node_on(lower_side(axis), k / grid_.n) + k % grid_.n * grid_.stride(axis);
    return {block * grid_.points + grid_.turned_node(turn, node)};
  };
  Pass pass{{*grid_.level.base, grid_.points, Across::nothing, entry}, {}};
  for (int axis = 0; axis < Dim; ++axis)
    pass.targets[axis] = is_second ? variation_on(axis) : averaged(variation_on(axis), axis);
  return pass;
}

template <int Dim>
void ShockViscosity<Dim>::find_changes(const Field& roughness) {
  const int n = grid_.n;
  const int lines = grid_.face_points;
  changes_.resize(grid_.batches, Dim * lines * (n + 1));
  grid_.exchange_for_batches(speeds_.kept(), facing_speeds_, "speed_changes", grid_.batches, [&](int b) {
    Pack* change = changes_[b];
    std::fill_n(change, changes_.entries(), Pack(0));
    const Mask rough = roughness(b, 0) > Pack(0);
    if (!xsimd::any(rough)) return;
    const auto raise = [](Pack& size, const Pack& fall) {
      size = max(size, max(fall, -kFractionOfFans * fall));
    };
    for (int axis = 0; axis < Dim; ++axis) {
      const auto &lower = grid_.beyond(b, lower_side(axis)), &upper = grid_.beyond(b, upper_side(axis));
      grid_.read(speeds_.kept(), lower, facing_speeds_, lower_side(axis), into(beyond_[0].data()));
      grid_.read(speeds_.kept(), upper, facing_speeds_, upper_side(axis), into(beyond_[1].data()));
      for (int line = 0, stride = grid_.stride(axis); line < lines; ++line, change += n + 1) {
        for (const int family : {0, 1}) {
          const Pack* own = speeds_.kept()[b] + speeds_.slowest(axis) + family * grid_.points +
                            first_on_line<Dim>(n, axis, line);
          raise(change[0], keep(lower.exists, 0.5 * (beyond_[0][family * lines + line] - own[0])));
          for (int i = 1; i < n; ++i) raise(change[i], own[(i - 1) * stride] - own[i * stride]);
          raise(change[n],
                keep(upper.exists, 0.5 * (own[(n - 1) * stride] - beyond_[1][family * lines + line])));
        }
        for (int i = 0; i <= n; ++i) change[i] = keep(rough, roughness(b, 0) * change[i]);
      }
    }
  });
}

template <int Dim>
auto ShockViscosity<Dim>::smoothing(const std::vector<double>& from, double plateau, double reach) const
    -> Smoothing {
  Smoothing result;
  for (int k = 0; k < 3; ++k) {
    result[k] = {grid_.n, static_cast<int>(from.size())};
    for (const double node : grid_.element.rule.nodes) {
      for (const double xi : from)
        result[k].entries.push_back(smooth_step(1 - (std::abs(xi + 2 * (k - 1) - node) - plateau) / reach));
    }
  }
  return result;
}

/// Where an element has no neighbour of its own size, its mirror image stands in.
template <int Dim>
void ShockViscosity<Dim>::add_pass(const Smoothing& weights, const Pass& pass, const Field& from, int b,
                                   Pack* to) {
  const int count = weights[0].columns;
  with_size<4, 6>(grid_.n, [&](auto n) {
    for (int axis = 0; axis < Dim; ++axis) {
      const auto &lower = grid_.beyond(b, lower_side(axis)), &upper = grid_.beyond(b, upper_side(axis));
      grid_.read(from, lower, pass.beyond, lower_side(axis), into(beyond_[0].data()));
      grid_.read(from, upper, pass.beyond, upper_side(axis), into(beyond_[1].data()));
      // The element's own entries are those that an aligned neighbour would have.
      const NeighbourEntries::Entry* own = pass.beyond.of(lower_side(axis), 0);
      const Pack *values = from[b], *below = beyond_[0].data(), *above = beyond_[1].data();
      for (int line = 0, stride = grid_.stride(axis); line < grid_.face_points;
           ++line, own += count, below += count, above += count) {
        PointValues<decltype(n)> sums;
        for (int i = 0; i < n; ++i) sums[i] = Pack(0);
        for (int k = 0; k < count; ++k) {
          const Pack mirrored = values[own[count - 1 - k].index];
          const Pack before = select(lower.conforms, below[k], mirrored);
          const Pack after = select(upper.conforms, above[k], mirrored);
          for (int i = 0; i < n; ++i)
            sums[i] += weights[0](i, k) * before + weights[1](i, k) * values[own[k].index] +
                       weights[2](i, k) * after;
        }
        Pack* result = to + pass.targets[axis] * grid_.points + first_on_line<Dim>(n, axis, line);
        for (int i = 0; i < n; ++i) result[i * stride] += sums[i];
      }
    }
  });
}

template <int Dim>
void ShockViscosity<Dim>::smooth(const Smoothing& weights, const std::vector<Pass>& passes, const Field& from,
                                 int blocks, Field& to) {
  to.resize(grid_.batches, blocks * grid_.points);
  for (const Pass& pass : passes) {
    grid_.exchange_for_batches(from, pass.beyond, "smooth", grid_.batches, [&](int b) {
      if (&pass == &passes.front()) std::fill_n(to[b], to.entries(), Pack(0));
      if (xsimd::any(near_(b, 0) > Pack(0))) add_pass(weights, pass, from, b, to[b]);
    });
  }
}

/// On an oblique shock the variations along the axes add up like the components of a vector.
template <int Dim>
void ShockViscosity<Dim>::combine(const std::vector<Mask>& where, Field& viscosity) const {
  const double strength = tuning_for(grid_.components).strength;
  for_each_batch("combine", grid_.batches, [&](int b) {
    if (!xsimd::any(near_(b, 0) > Pack(0))) return;
    State<Dim> spacings;
    for (int axis = 0; axis < Dim; ++axis) spacings[axis] = 2.0 / grid_.metric(b).scales[axis] / grid_.n;
    Pack largest(0);
    for (int k = 0; k < grid_.points; ++k) {
      Pack squares(0), scaled(0);
      for (int axis = 0; axis < Dim; ++axis) {
        const Pack variation = variations_(b, axis * grid_.points + k);
        squares += variation * variation;
        scaled += (spacings[axis] * variation) * (spacings[axis] * variation);
      }
      viscosity(b, k) = keep(where[b], sqrt(scaled));
      largest = max(largest, squares);
    }
    const Pack coldest = -near_(b, 1);
    const Pack violence = keep(coldest > Pack(0), smooth_step((sqrt(largest) / coldest - kMinViolent) /
                                                              (kFullyViolent - kMinViolent)));
    const Pack factor = keep(where[b], strength + kViolentStrength * violence);
    for (int k = 0; k < grid_.points; ++k) viscosity(b, k) *= factor;
  });
}

template <int Dim>
void ShockViscosity<Dim>::evaluate(const Field& u, double step, const std::vector<Mask>& where,
                                   Field& viscosity, IdleFields idle) {
  const Loan for_changes(changes_, idle), for_variations(variations_, idle);
  const Field& roughness = sensor_.rate(u, where);
  find_changes(roughness);
  near_.resize(grid_.batches, 2);
  for (int b = 0; b < grid_.batches; ++b) near_(b, 0) = roughness(b, 0), near_(b, 1) = Pack(0);
  // The smoothing reaches the elements at the corners, which are Dim faces away.
  for (int layer = kLayersOfColdGas; layer < Dim; ++layer) grid_.spread_maxima(near_);
  for (int b = 0; b < grid_.batches; ++b) {
    Pack coldest(HUGE_VAL);
    for (int axis = 0; grid_.components > 1 && axis < Dim; ++axis) {
      const Pack* slowest = speeds_.kept()[b] + speeds_.slowest(axis);
      for (int i = 0; i < grid_.points; ++i) coldest = min(coldest, slowest[grid_.points + i] - slowest[i]);
    }
    near_(b, 1) = -0.5 * coldest;
  }
  for (int layer = 0; layer < kLayersOfColdGas; ++layer) grid_.spread_maxima(near_);

  const Rule& rule = grid_.element.rule;
  std::vector<double> between{-1};
  for (int i = 1; i < grid_.n; ++i) between.push_back((rule.nodes[i - 1] + rule.nodes[i]) / 2);
  between.push_back(1);
  const double reach = 2 * tuning_for(grid_.components).reach / grid_.n;
  Smoothing average = smoothing(rule.nodes, 0, reach);
  for (int i = 0; i < grid_.n; ++i) {
    double total = 0;
    for (const KernelMatrix& part : average)
      total += std::inner_product(rule.weights.begin(), rule.weights.end(), part.row(i), 0.0);
    for (KernelMatrix& part : average) {
      for (int k = 0; k < grid_.n; ++k) part.entries[i * grid_.n + k] *= rule.weights[k] / total;
    }
  }
  // In reference coordinates, a wave moves this far in half of the step.
  const double half_path = speeds_.max_crossing_rate() * step;
  smooth(smoothing(between, half_path, reach), passes_[0], changes_, Dim, variations_);
  smooth(average, passes_[1], variations_, Dim * (Dim - 1), changes_);  // the changes are no longer needed
  if constexpr (Dim == 3) {
    for (KernelMatrix& part : average) {
      for (double& weight : part.entries) weight /= 2;  // for the mean of the two orders
    }
    smooth(average, passes_[2], changes_, Dim, variations_);
  } else {
    std::swap(variations_, changes_);
  }
  combine(where, viscosity);
}

template class ShockViscosity<2>;
template class ShockViscosity<3>;

}  // namespace coppice::tensor
