#include "space/plane/terms/reactions.hpp"

#include <numeric>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "physics/formulas/state_formulas.hpp"

namespace coppice::plane {
namespace {

/// Gaussian elimination for (1 - step S) x = b at one node. It needs no pivots while the step follows the
/// growth.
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

Reactions::Reactions(const Problem& problem, const PlaneGrid& grid, const PointState& scales)
    : grid_(grid),
      acts_(problem.reacts()),
      terms_(problem),
      differences_(grid.components),
      nodes_(grid, problem,
             acts_ && (problem.equation->traits().uses_coordinates ||
                       (problem.reaction && problem.reaction->uses_coordinates()))),
      values_(grid.entries()) {
  differences_.set_magnitudes(scales);
}

const Pack* Reactions::at_nodes(int batch, double time, const Pack* u) {
  terms_.evaluate(grid_.points, u, nodes_.at(batch, time), values_.data());
  return values_.data();
}

void Reactions::add(double time, const Field& u, Rate& rate) {
  for_each_batch("reactions", grid_.active_batches, [&](int b) {
    const Pack* values = at_nodes(b, time, u[b]);
    const Mass::OfBatch mass = grid_.mass[b];
    Pack* r = rate.values[b];
    for (int c = 0, k = 0; c < grid_.components; ++c) {
      Pack made(0);
      for (const int end = k + grid_.points; k < end; ++k) {
        const Pack term = mass.times(k, values[k]);
        r[k] += term;
        made += term;
      }
      rate.flux(grid_.made(c), b) += made;
    }
  });
}

void Reactions::differentiate(double time, const Field& u, Field& slopes) {
  slopes.resize(grid_.batches, grid_.components * grid_.entries());
  for_each_batch("reaction_slopes", grid_.batches, [&](int b) {
    terms_.differentiate(grid_.points, u[b], nodes_.at(b, time), differences_, slopes[b]);
  });
}

void Reactions::solve(double step, Field& b, FaceField& applied) const {
  const int points = grid_.points;
  for_each_batch("solve_reactions", grid_.active_batches, [&](int batch) {
    Pack* values = b[batch];
    const auto book = [&](double sign) {
      for (int c = 0; c < grid_.components; ++c)
        applied(grid_.made(c), batch) +=
            sign * std::accumulate(values + c * points, values + (c + 1) * points, Pack(0));
    };
    book(-1);
    with_size<1, 3>(grid_.components, [&](auto size) {
      for (int i = 0; i < points; ++i) eliminate(size, points, step, frozen_[batch] + i, values + i);
    });
    book(1);
  });
}

}  // namespace coppice::plane
