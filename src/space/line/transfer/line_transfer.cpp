#include "space/line/transfer/line_transfer.hpp"

#include <numeric>

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

template <class Rows>
[[gnu::noinline]] void multiply_mirrored(Rows rows, const KernelMatrix& transposed, Mask mirror,
                                         int components, const Pack* x, Pack* y) {
  const int columns = transposed.rows;
  const double* matrix = transposed.row(0);
  for (int c = 0; c < components; ++c, x += columns, y += rows) {
    PointValues<Rows> sum;
    for (int i = 0; i < rows; ++i) sum[i] = Pack(0);
    for (int j = 0; j < columns; ++j) {
      const Pack value = select(mirror, x[columns - 1 - j], x[j]);
      for (int i = 0; i < rows; ++i) sum[i] += matrix[j * rows + i] * value;
    }
    for (int i = 0; i < rows; ++i) y[i] = select(mirror, sum[rows - 1 - i], sum[i]);
  }
}

}  // namespace

LineTransfer::LineTransfer(const LineGrid& coarse, const LineGrid& fine, const TransferOptions& options)
    : coarse_(coarse),
      fine_(fine),
      matrices_(coarse.element.rule, fine.element.rule, fine.mesh.ratio, options),
      on_children_(coarse.entries(), Pack(0)) {
  update();
}

void LineTransfer::update() {
  const std::vector<Element>& parents = coarse_.mesh.elements;
  const std::vector<Element>& children = fine_.mesh.elements;
  const bool halves = fine_.mesh.ratio == 2;
  parents_.build(fine_.size(), [&](int slot) { return children[slot].parent; });
  children_.build(coarse_.size(), [&](int slot) { return parents[slot].first_child; }, halves);
  right_child_.resize(fine_.batches);
  for (int b = 0; b < fine_.batches; ++b) {
    right_child_[b] = mask_where([&](int l) {
      return halves && b * kLanes + l < fine_.size() && children[b * kLanes + l].position % 2 == 1;
    });
  }
  frozen_.clear();
  for (int slot = 0; slot < fine_.size(); ++slot) {
    if (!children[slot].active()) frozen_.push_back(slot);
  }
  if (fine_.material.weighted()) weigh_parents();
}

void LineTransfer::weigh_parents() {
  const int entries = coarse_.entries();
  const auto to_children = [&](Field& field, auto value) {
    for (int b = 0; b < coarse_.batches; ++b) {
      for (int k = 0; k < entries; ++k) of_parents_(b, k) = value(b, k, coarse_.mass[b].times(k, Pack(1)));
    }
    field.resize(fine_.batches, entries);
    for (int b = 0; b < fine_.batches; ++b) parents_.gather(of_parents_, b, field[b]);
  };
  coarse_.shape(of_parents_);
  for (int b = 0; b < fine_.batches; ++b) {
    PointValues<Variable<>, kMaxComponents> mass;
    for (int k = 0; k < fine_.entries(); ++k) mass[k] = fine_.mass[b].times(k, Pack(1));
    multiply(matrices_.adjoint, right_child_[b], mass.data(), on_children_.data());
    children_.scatter(b, on_children_.data(), coarse_.twig, of_parents_);
  }
  to_children(shift_, [&](int b, int k, const Pack& mass) {
    return keep(coarse_.twig[b], coarse_.mass[b].spread(k / coarse_.points, mass - of_parents_(b, k)));
  });
  to_children(parent_mass_, [](int /*b*/, int /*k*/, const Pack& mass) { return mass; });
  to_children(parent_norm_,
              [&](int b, int k, const Pack& /*mass*/) { return coarse_.norm[b].times(k, Pack(1)); });
}

template <class Wanted>
void LineTransfer::keep_totals(int batch, Wanted wanted) {
  const int n = coarse_.points;
  for (int c = 0; c < coarse_.components; ++c) {
    const Pack* mass = parent_mass_[batch] + c * n;
    Pack* values = &on_children_[c * n];
    Pack content(0);
    Pack lacking = wanted(c);
    for (int i = 0; i < n; ++i) content += mass[i], lacking -= mass[i] * values[i];
    for (int i = 0; i < n; ++i) values[i] += lacking / content;
  }
}

void LineTransfer::interpolate(const Field& coarse, int batch, Pack* fine) {
  parents_.gather(coarse, batch, on_children_.data());
  multiply(matrices_.interpolation, right_child_[batch], on_children_.data(), fine);
  if (fine_.material.weighted()) keep_weighted_totals(shift_[batch], fine);
}

void LineTransfer::interpolate_frozen(const Field& coarse, Field& frozen) {
  const auto count = static_cast<int>(frozen_.size());
  const int entries = coarse_.entries();
  const bool weighted = fine_.material.weighted();
  frozen.resize((count + kLanes - 1) / kLanes, fine_.entries());
  PointValues<Variable<>, kMaxComponents> shift;
  for (int b = 0; b < frozen.batches(); ++b) {
    Pack right_child(0);
    for (int l = 0; l < kLanes; ++l) {
      const int slot = frozen_[std::min(b * kLanes + l, count - 1)];
      const Element& child = fine_.mesh.elements[slot];
      lane(right_child, l) = static_cast<double>(child.position & (fine_.mesh.ratio - 1));
      copy_lane(coarse[child.parent / kLanes], child.parent % kLanes, on_children_.data(), l, entries);
      if (weighted) copy_lane(shift_[slot / kLanes], slot % kLanes, shift.data(), l, entries);
    }
    multiply(matrices_.interpolation, right_child > Pack(0), on_children_.data(), frozen[b]);
    if (weighted) keep_weighted_totals(shift.data(), frozen[b]);
  }
}

void LineTransfer::keep_weighted_totals(const Pack* weights, Pack* fine) const {
  for (int c = 0; c < fine_.components; ++c) {
    // The values count from the first one, so that a constant is preserved exactly.
    const int first = c * coarse_.points;
    Pack shift(0);
    for (int k = first; k < first + coarse_.points; ++k)
      shift += weights[k] * (on_children_[k] - on_children_[first]);
    for (int i = 0; i < fine_.points; ++i) fine[c * fine_.points + i] += shift;
  }
}

void LineTransfer::project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) {
  multiply(matrices_.projection, right_child_[batch], fine, on_children_.data());
  if (fine_.material.weighted())
    keep_totals(batch,
                [&](int c) { return fine_.mass[batch].integral(c, fine_.points, fine + c * fine_.points); });
  children_.scatter(batch, on_children_.data(), twigs, coarse);
}

void LineTransfer::restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) {
  if (fine_.material.weighted()) {
    restrict_weighted(batch, fine);
  } else {
    multiply(matrices_.restriction, right_child_[batch], fine, on_children_.data());
  }
  children_.scatter(batch, on_children_.data(), twigs, coarse);
}

/// Restricts the residual with the capacity and the area divided out, because a node on the axis has too
/// little mass to take a part of its neighbours' residuals.
void LineTransfer::restrict_weighted(int batch, const Pack* fine) {
  PointValues<Variable<>, kMaxComponents> plain;
  for (int k = 0; k < fine_.entries(); ++k)
    plain[k] = fine_.norm[batch].times(k, fine_.mass[batch].solve(k, fine[k]));
  multiply(matrices_.restriction, right_child_[batch], plain.data(), on_children_.data());
  for (int k = 0; k < coarse_.entries(); ++k) on_children_[k] /= parent_norm_(batch, k);
  keep_totals(batch, [&](int c) {
    return std::accumulate(fine + c * fine_.points, fine + (c + 1) * fine_.points, Pack(0));
  });
  for (int k = 0; k < coarse_.entries(); ++k) on_children_[k] *= parent_mass_(batch, k);
}

/// Flattened, because a call to choose the kernel would cost a few per cent of so short a product.
[[gnu::flatten]] void LineTransfer::multiply(const KernelMatrix& transposed, const Mask& right_child,
                                             const Pack* from, Pack* to) const {
  with_points(transposed.columns, [&](auto rows) {
    multiply_mirrored(rows, transposed, right_child, fine_.components, from, to);
  });
}

}  // namespace coppice::line
