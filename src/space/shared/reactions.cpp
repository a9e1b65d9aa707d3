#include "space/shared/reactions.hpp"

#include <numeric>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"

namespace coppice {
namespace {

/// Gaussian elimination for (1 - step S) x = b at one node. It needs no pivoting as long as the step resolves
/// the growth of the reactions.
template <class Size>
void eliminate(Size size, int stride, double step, const Pack* slopes, Pack* b) {
  StateMatrix<kMaxComponents> a;
  for (int r = 0; r < size; ++r) {
    for (int c = 0; c < size; ++c) a[r][c] = (r == c ? 1.0 : 0.0) - step * slopes[(r * size + c) * stride];
  }
  for (int k = 0; k < size; ++k) {
    a[k][k] = 1.0 / a[k][k];
    for (int r = k + 1; r < size; ++r) {
      const Pack factor = a[r][k] * a[k][k];
      for (int c = k + 1; c < size; ++c) a[r][c] -= factor * a[k][c];
      b[r * stride] -= factor * b[k * stride];
    }
  }
  for (int k = size - 1; k >= 0; --k) {
    for (int c = k + 1; c < size; ++c) b[k * stride] -= a[k][c] * b[c * stride];
    b[k * stride] *= a[k][k];
  }
}

}  // namespace

Reactions::Reactions(const Problem& problem, const Grid& grid)
    : equation_(*problem.equation),
      grid_(grid),
      terms_(problem),
      acts_(problem.reacts()),
      at_once_(grid.dimension() == 1 && grid.components == 1 && !equation_.traits().has_primitives) {}

void Reactions::clear_axis(int first, int batches, int rows, Pack* values) const {
  for (const Face& face : grid_.axis_faces) {
    const int batch = face.slot / kLanes - first;
    if (batch < 0 || batch >= batches) continue;
    for (int row = 0; row < rows * grid_.components; ++row) {
      if (!is_reflected(equation_, row / rows, outward_normal(face.side))) continue;
      Pack* nodes = values + (batch * rows * grid_.components + row) * grid_.points;
      for (int k = 0; k < grid_.face_points; ++k)
        lane(nodes[grid_.node_on(face.side, k)], face.slot % kLanes) = 0;
    }
  }
}

const Pack* Reactions::at_nodes(int first, int batches, double time, const Field& u) {
  values_.resize(batches_at_once(), grid_.entries());
  terms_.evaluate(batches * grid_.points, u[first], grid_.at_nodes(first, time), values_.data());
  clear_axis(first, batches, 1, values_.data());
  return values_.data();
}

void Reactions::add_values(int batch, const Pack* values, Pack* r, FaceField* flux) const {
  const Mass::OfBatch volume = grid_.volume()[batch];
  for (int c = 0, k = 0; c < grid_.components; ++c) {
    Pack produced(0);
    for (const int end = k + grid_.points; k < end; ++k) {
      const Pack term = volume.times(k, values[k]);
      r[k] += term;
      produced += term;
    }
    if (flux != nullptr) (*flux)(grid_.production_row(c), batch) += produced;
  }
}

void Reactions::add(double time, const Field& u, Rate& rate) {
  for (int first = 0, count = batches_at_once(); first < grid_.active_batches; first += count) {
    const Pack* values = at_nodes(first, count, time, u);
    for (int b = first; b < first + count; ++b, values += grid_.entries())
      add_values(b, values, rate.values[b], &rate.flux);
  }
}

void Reactions::differentiate(double time, const Field& u, Differences& differences, Field& slopes) {
  slopes.resize(grid_.batches, grid_.components * grid_.entries());
  for (int b = 0, count = batches_at_once(); b < grid_.batches; b += count)
    terms_.differentiate(count * grid_.points, u[b], grid_.at_nodes(b, time), differences, slopes[b]);
  clear_axis(0, grid_.batches, grid_.components, slopes.data());
}

/// The systems act on 𝓜 δ, so each column is divided by the capacity of its variable.
void Reactions::freeze(double time, const Field& u, Differences& differences) {
  differentiate(time, u, differences, frozen_);
  for (int b = 0; grid_.has_capacity && b < grid_.batches; ++b) {
    for (int k = 0; k < frozen_.entries(); ++k)
      frozen_(b, k) /= grid_.capacity(b, k / grid_.points % grid_.components, k % grid_.points);
  }
}

void Reactions::solve(double step, Field& b, FaceField& applied) const {
  const int points = grid_.points;
  for_each_batch("solve_reactions", grid_.active_batches, [&](int batch) {
    Pack* values = b[batch];
    const auto add_totals = [&](double sign) {
      for (int c = 0; c < grid_.components; ++c)
        applied(grid_.production_row(c), batch) +=
            sign * std::accumulate(values + c * points, values + (c + 1) * points, Pack(0));
    };
    add_totals(-1);
    with_size<1, 3>(grid_.components, [&](auto size) {
      for (int i = 0; i < points; ++i) eliminate(size, points, step, frozen_[batch] + i, values + i);
    });
    add_totals(1);
  });
}

}  // namespace coppice
