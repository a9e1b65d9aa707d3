#include "space/tensor/data/tensor_data.hpp"

#include <cmath>
#include <numeric>

#include "basis/lagrange.hpp"
#include "basis/matrix.hpp"
#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// After this many halvings of the distance between two nodes, smooth data differ by less than kMinJump.
constexpr int kBisections = 36;
/// The subcells of an element are halved along each axis this often where a jump crosses them. That locates
/// the jump to 1/64 of a node spacing in a square. In a cube each halving quadruples the work, and the jump
/// is located to 1/16.
template <int Dim>
constexpr int kHalvings = Dim == 2 ? 5 : 3;
/// If a jump lies between two opposite samples of a cell, their mean differs from the centre's value by half
/// the jump. A slope adds nothing to that difference. This fraction also finds a second, smaller jump.
constexpr double kFractionAcross = 0.125;
/// A jump below this fraction of the largest step between two nodes is left to interpolation. The means of
/// subcells would smear the smooth part of the data by more than such a jump.
constexpr double kMinShareOfStep = 0.25;
/// A cell is sampled near each corner, at the second of these fractions of its half width along one axis and
/// at the first along the others. That keeps all symmetries of the cell, but avoids the diagonals, on which
/// rounding would decide the side of a jump.
constexpr std::array kNearCorner{0.9987, 0.9941};

}  // namespace

template <int Dim>
Pack TensorData<Dim>::distance(const Pack* a, const Pack* b, int stride) const {
  Pack result(0);
  for (int c = 0; c < grid_.components; ++c)
    result = max(result, state_.units.weights[c] * abs(a[c * stride] - b[c * stride]));
  return result;
}

template <int Dim>
void TensorData<Dim>::interpolate_initial(Field& u, double shift) const {
  ElementPoints<Dim> nodes = grid_.on_lines(0, grid_.element.rule.nodes, true);
  grid_.shape(u);
  grid_.ranks().together([&] {
    for_each_batch("initial_state", grid_.batches, [&](int b) {
      if (grid_.curved || shift == 0) return state_.on_packs(grid_.points, grid_.nodes(b, 0), u[b]);
      State<Dim> origin = grid_.origin(b);
      for (int l = 0; l < std::min(kLanes, grid_.size() - b * kLanes); ++l) {
        const Box box = grid_.box(b * kLanes + l);
        for (int d = 0; d < Dim; ++d)
          lane(origin[d], l) += std::min(shift * box.length(d), state_.problem.domain.high[d] - box.high[d]);
      }
      state_.on_packs(grid_.points, nodes.at(origin, grid_.metric(b), 0), u[b]);
    });
  });
}

template <int Dim>
auto TensorData<Dim>::jumps_within(const Pack* u, PointPacks at) const -> JumpsWithin {
  struct Sample {
    State<Dim> x;
    State<kMaxComponents> u;
  };
  std::array<Sample, 2> ends{};
  const auto take = [&](Sample& end, const Mask& where, PointPacks point, const Pack* state, int stride) {
    for (int d = 0; d < Dim; ++d) end.x[d] = select(where, *point[d], end.x[d]);
    for (int c = 0; c < grid_.components; ++c) end.u[c] = select(where, state[c * stride], end.u[c]);
  };
  Pack max_gap(-1);
  for (int axis = 0; axis < Dim; ++axis) {
    for (int k = 0, stride = grid_.stride(axis); k < grid_.points; ++k) {
      if (grid_.index_along(axis, k) == 0) continue;
      const Pack gap = distance(u + k - stride, u + k, grid_.points);
      for (const int end : {0, 1})
        take(ends[end], gap > max_gap, at.from(k - end * stride), u + k - end * stride, grid_.points);
      max_gap = max(max_gap, gap);
    }
  }

  const Pack minimum(kMinJump * state_.units.scale);
  const Pack largest_step = max_gap;
  for (int k = 0; k < kBisections && xsimd::any(max_gap > minimum); ++k) {
    Sample middle;
    PointPacks point{.region = at.region};
    for (int d = 0; d < Dim; ++d) point[d] = &(middle.x[d] = 0.5 * (ends[0].x[d] + ends[1].x[d]));
    state_.on_packs(1, point, middle.u.data());
    const Pack to_first = distance(ends[0].u.data(), middle.u.data(), 1);
    const Pack to_second = distance(ends[1].u.data(), middle.u.data(), 1);
    take(ends[0], to_first <= to_second, point, middle.u.data(), 1);
    take(ends[1], to_first > to_second, point, middle.u.data(), 1);
    max_gap = max(to_first, to_second);
  }
  return {keep(max_gap > minimum, max_gap), largest_step};
}

template <int Dim>
std::vector<PointState> TensorData<Dim>::subcell_means(int slot, double jump) const {
  constexpr int kSamples = Dim << Dim;  // near the corners. The centre follows them.
  constexpr int kOpposite = (1 << Dim) - 1;
  /// A piece of the subcell of a node. Its centre is in fractions of the element's edges.
  struct Cell {
    Vector centre;
    int node;
  };
  const std::vector<double>& weights = grid_.element.rule.weights;
  /// The point at `reach(axis)` of the half width of a node's subcell from the centre of a cell, towards one
  /// of its corners.
  const auto towards = [&](const Cell& cell, int corner, auto reach) {
    Vector point = cell.centre;
    for (int axis = 0; axis < Dim; ++axis)
      point[axis] += ((corner >> axis & 1) != 0 ? 1 : -1) * reach(axis) *
                     weights[grid_.index_along(axis, cell.node)] / 4;
    return point;
  };
  std::vector<Cell> open(grid_.points);
  for (int node = 0; node < grid_.points; ++node) {
    open[node].node = node;
    for (int axis = 0; axis < Dim; ++axis) {
      const int i = grid_.index_along(axis, node);
      open[node].centre[axis] = (std::accumulate(&weights[0], &weights[i], 0.0) + weights[i] / 2) / 2;
    }
  }

  // An earlier run jumps at every face, by no more than its own error, and a shock in it is a node wide.
  const int halvings = state_.problem.starts_from_run ? 0 : kHalvings<Dim>;
  const ElementSnapshot place = grid_.place(slot);
  // The samples lie within the element, so a box needs none of the care that Box::at() takes at its ends.
  const auto point_at = [&](const Vector& fractions) {
    if (grid_.curved) return place.at(fractions);
    Point point = place.box.low;
    for (int d = 0; d < Dim; ++d) point[d] += fractions[d] * place.box.length(d);
    return point;
  };
  std::vector<PointState> means(grid_.points);
  std::vector<PointState> states;
  for (int depth = 0; !open.empty(); ++depth) {
    const double scale = std::ldexp(1.0, -depth);
    PointList points;
    for (const Cell& cell : open) {
      for (int k = 0; k <= kSamples; ++k) {
        const auto reach = [&](int axis) { return scale * kNearCorner[axis == k >> Dim ? 1 : 0]; };
        points.add(point_at(k < kSamples ? towards(cell, k, reach) : cell.centre));
      }
    }
    states.resize(points.size());
    state_.at(points.coordinates(), states.data());

    const double weight = std::ldexp(1.0, -Dim * depth) / kSamples;
    const PointState* samples = states.data();
    for (const Cell& cell : std::exchange(open, {})) {
      PointState sum{};
      double bend = 0;
      for (int k = 0; k < kSamples; ++k) {
        PointState mean{};
        for (int c = 0; c < grid_.components; ++c) {
          sum[c] += samples[k][c];
          mean[c] = (samples[k][c] + samples[k ^ kOpposite][c]) / 2;
        }
        bend = std::max(bend, state_.distance(mean, samples[kSamples]));
      }
      samples += kSamples + 1;
      const bool crossed = depth < halvings && bend > kFractionAcross * jump;
      for (int k = 0; crossed && k < 1 << Dim; ++k)
        open.push_back({towards(cell, k, [&](int /*axis*/) { return scale / 2; }), cell.node});
      for (int c = 0; !crossed && c < grid_.components; ++c) means[cell.node][c] += weight * sum[c];
    }
  }
  return means;
}

template <int Dim>
void TensorData<Dim>::sample_inside(Field& u, Field& jumps) const {
  interpolate_initial(u, 0);
  jumps.resize(grid_.batches, 1);
  grid_.exchange_for_batches(u, grid_.traces, "initial_faces", grid_.batches, [&](int b) {
    Pack& largest = jumps(b, 0) = Pack(0);
    for (const Side side : grid_.kSides) {
      grid_.read(u, grid_.beyond(b, side), grid_.traces, side, [&](int k, const Pack& next) {
        const Pack jump = state_.units.weights[k / grid_.face_points] *
                          abs(u(b, grid_.own_traces.of(side, 0)[k].index) - next);
        largest = max(largest, keep(grid_.beyond(b, side).exists, jump));
      });
    }
  });
  grid_.ranks().together([&] { mend_jumps_within(u, jumps); });
}

template <int Dim>
void TensorData<Dim>::mend_jumps_within(Field& u, Field& jumps) const {
  for_each_batch("initial_jumps", grid_.batches, [&](int b) {
    const auto [size, largest_step] = jumps_within(u[b], grid_.nodes(b, 0));
    const Pack within = keep(grid_.exists[b], size);
    jumps(b, 0) = max(jumps(b, 0), within);
    for (int l = 0; l < kLanes; ++l) {
      if (lane(within, l) <= kMinShareOfStep * lane(largest_step, l)) continue;
      const std::vector<PointState> means = subcell_means(b * kLanes + l, lane(within, l));
      for (int k = 0; k < grid_.entries(); ++k) lane(u(b, k), l) = means[k % grid_.points][k / grid_.points];
    }
  });
}

template <int Dim>
void TensorData<Dim>::probe(const Field& u, double count, double enough, Field& missed) const {
  const double per_element = count / static_cast<double>(grid_.mesh.extent);
  const auto probes = static_cast<int>(std::lround(std::pow(per_element, 1.0 / Dim)));
  if (probes < grid_.n) return;
  std::vector<double> xi(probes);
  for (int k = 0; k < probes; ++k) xi[k] = (2.0 * k + 1) / probes - 1;
  const KernelMatrix to_probes = for_kernels(interpolation_matrix(grid_.element.rule.nodes, xi));
  ElementPoints<Dim> lattice(grid_.resolution, 0, xi, xi);
  const int points = lattice.size();
  std::vector<Pack> exact(static_cast<std::size_t>(grid_.components) * points);
  std::vector<Pack> coordinates(grid_.curved ? static_cast<std::size_t>(Dim) * points : 0);
  const auto locate = [&](int batch) -> PointPacks {
    if (!grid_.curved) return grid_.locate(lattice, batch, 0);
    const Pack* regions = grid_.curved->regions(batch, points);
    grid_.curved->mapper.select(grid_.curved->cells_of(batch));
    grid_.curved->mapper.map_points(xi, {}, coordinates.data());
    const auto [x, y, z] = vectors_at<Dim>(coordinates.data(), points);
    return {x, 0, y, z, regions};
  };

  for_each_batch("probe_initial", grid_.active_batches, [&](int b) {
    if (!xsimd::any(grid_.active[b] & (missed(b, 0) <= Pack(enough)))) return;
    state_.on_packs(points, locate(b), exact.data());
    for (int c = 0; c < grid_.components; ++c) {
      const std::vector<Pack> values =
          multiply_along_axes<Pack>(to_probes, Dim, {u[b] + c * grid_.points, u[b] + (c + 1) * grid_.points});
      Pack squares(0);
      for (int k = 0; k < points; ++k)
        squares += (values[k] - exact[c * points + k]) * (values[k] - exact[c * points + k]);
      const Pack error = state_.units.weights[c] * sqrt(grid_.norm[b].total(0) / points * squares);
      missed(b, 0) = max(missed(b, 0), keep(grid_.active[b], error));
    }
  });
}

template class TensorData<2>;
template class TensorData<3>;

}  // namespace coppice::tensor
