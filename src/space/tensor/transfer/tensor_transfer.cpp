#include "space/tensor/transfer/tensor_transfer.hpp"

#include <numeric>

#include "fields/kernel.hpp"

namespace coppice::tensor {
namespace {

/// Applies the matrix to each line of x, and writes the results as the columns of y, so that the next axis
/// runs fastest. The lanes in `mirror` take the mirror image of the matrix.
template <class Rows>
[[gnu::noinline]] void multiply_and_turn(Rows rows, const KernelMatrix& transposed, Mask mirror, int lines,
                                         const Pack* x, Pack* y) {
  const int columns = transposed.rows;
  const double* matrix = transposed.row(0);
  for (int line = 0; line < lines; ++line, x += columns) {
    PointValues<Rows> sum;
    for (int i = 0; i < rows; ++i) sum[i] = Pack(0);
    for (int j = 0; j < columns; ++j) {
      const Pack value = select(mirror, x[columns - 1 - j], x[j]);
      for (int i = 0; i < rows; ++i) sum[i] += matrix[j * rows + i] * value;
    }
    for (int i = 0; i < rows; ++i) y[i * lines + line] = select(mirror, sum[rows - 1 - i], sum[i]);
  }
}

}  // namespace

template <int Dim>
TensorTransfer<Dim>::TensorTransfer(const TensorGrid<Dim>& coarse, const TensorGrid<Dim>& fine,
                                    const TransferOptions& options)
    : coarse_(coarse),
      fine_(fine),
      matrices_(coarse.element.rule, fine.element.rule, fine.mesh.ratio > 1 ? 2 : 1, options),
      on_children_(coarse.entries() + coarse.components) {
  for (std::vector<Pack>& values : halfway_) values.resize(std::max(coarse.points, fine.points));
}

template <int Dim>
void TensorTransfer<Dim>::multiply(const KernelMatrix& transposed, int first, const Pack* from, Pack* to) {
  std::array<Mask, Dim> is_upper_child;
  for (int axis = 0; axis < Dim; ++axis)
    is_upper_child[axis] = mask_where(
        [&](int l) { return (child(first, l).position & (fine_.mesh.ratio - 1) & (1 << axis)) != 0; });
  const int columns = transposed.rows;
  with_points<Dim>(transposed.columns, [&](auto rows) {
    for (int c = 0; c < fine_.components;
         ++c, from += int_power(columns, Dim), to += lattice_size<Dim>(rows)) {
      for (int axis = 0; axis < Dim; ++axis)
        multiply_and_turn(rows, transposed, is_upper_child[axis],
                          int_power(rows, axis) * int_power(columns, Dim - 1 - axis),
                          axis == 0 ? from : halfway_[axis - 1].data(),
                          axis == Dim - 1 ? to : halfway_[axis].data());
    }
  });
}

template <int Dim>
void TensorTransfer<Dim>::fetch(std::span<const Field> coarse) {
  fetched_ = coarse;
  const int entries = coarse_.entries();
  fine_.level.from_parents.send(static_cast<int>(coarse.size()) * entries, [&](int item, double* out) {
    const int parent = fine_.level.remote_parents[item];
    for (const Field& field : coarse) {
      const double* values = lanes(field[parent / kLanes]) + parent % kLanes;
      for (int k = 0; k < entries; ++k) *out++ = values[k * kLanes];
    }
  });
}

template <int Dim>
void TensorTransfer<Dim>::prepare_receiving(std::span<Field> coarse) {
  expected_ = coarse;
  fine_.level.to_parents.open(static_cast<int>(coarse.size()) * sent_of_field());
  totals_.resize(coarse_.batches, static_cast<int>(coarse.size()) * totals());
}

template <int Dim>
void TensorTransfer<Dim>::deliver(const std::vector<Mask>& twigs) {
  const Route& route = fine_.level.to_parents;
  route.post();
  route.wait();
  for (int item = 0, entries = coarse_.entries(); item < route.arrivals(); ++item) {
    const int parent = fine_.level.remote_parents[item];
    if (!holds_in(twigs[parent / kLanes], parent % kLanes)) continue;
    const double* in = route.in(item);
    for (int total = 0; Field & field : expected_) {
      double* values = &field.at(parent, 0);
      for (int k = 0; k < entries; ++k) values[k * kLanes] = *in++;
      for (int c = 0; c < totals(); ++c) totals_.at(parent, total++) = *in++;
    }
  }
}

template <int Dim>
void TensorTransfer<Dim>::match_totals(const std::vector<Mask>& twigs) {
  for (int b = 0; totals() > 0 && b < coarse_.active_batches; ++b) {
    if (!xsimd::any(twigs[b])) continue;
    const Mass::OfBatch mass = coarse_.mass[b];
    for (int total = 0; Field & field : expected_) {
      for (int c = 0; c < totals(); ++c) {
        const std::span values(field[b] + c * coarse_.points, coarse_.points);
        const Pack shift = keep(
            twigs[b], mass.spread(c, totals_(b, total++) - mass.integral(c, coarse_.points, values.data())));
        for (Pack& value : values) value += shift;
      }
    }
  }
}

template <int Dim>
void TensorTransfer<Dim>::interpolate_from(int first, const Field& coarse, Pack* fine) {
  Slots parents;
  for (int l = 0; l < kLanes; ++l) parents[l] = child(first, l).parent;
  Pack* gathered = on_children_.data();
  const int count = coarse_.entries();
  if (std::ranges::min(parents) >= 0) {
    const Gather values(coarse, coarse, parents);
    for (int k = 0; k < count; ++k) gathered[k] = values[k];
  } else {
    // Siblings take the same values, which are read once.
    for (int l = 0; l < kLanes; ++l) {
      const int parent = parents[l];
      if (l > 0 && parent == parents[l - 1]) continue;
      const int stride = parent >= 0 ? kLanes : 1;
      const double* values = parent >= 0 ? lanes(coarse[parent / kLanes]) + parent % kLanes
                                         : fine_.level.from_parents.in(kElsewhere - parent) +
                                               (&coarse - fetched_.data()) * count;
      const Mask from_here = lane_numbers() >= Pack(l);
      for (int k = 0; k < count; ++k) gathered[k] = select(from_here, Pack(values[k * stride]), gathered[k]);
    }
  }
  multiply(matrices_.interpolation, first, gathered, fine);
}

template <int Dim>
void TensorTransfer<Dim>::update() {
  frozen_.resize(fine_.size() - fine_.active_count);
  std::iota(frozen_.begin(), frozen_.end(), fine_.active_count);
}

template <int Dim>
void TensorTransfer<Dim>::interpolate_frozen(const Field& coarse, Field& frozen) {
  frozen.resize((fine_.size() - fine_.active_count + kLanes - 1) / kLanes, fine_.entries());
  for (int b = 0; b < frozen.batches(); ++b) interpolate_from(frozen_[b * kLanes], coarse, frozen[b]);
}

template <int Dim>
void TensorTransfer<Dim>::to_parents(const KernelMatrix& transposed, int batch, const Pack* fine,
                                     const std::vector<Mask>& twigs, Field& coarse) {
  if (batch >= fine_.active_batches) return;
  const int first = batch * kLanes;
  multiply(transposed, first, fine, on_children_.data());
  for (int c = 0; c < totals(); ++c)
    on_children_[coarse_.entries() + c] =
        fine_.mass[batch].integral(c, fine_.points, fine + c * fine_.points);
  const auto field = static_cast<int>(&coarse - expected_.data());
  constexpr int kSiblings = std::min(kLanes, 1 << Dim);  // in one batch
  with_size<kSiblings, kSiblings>(std::min(kLanes, fine_.mesh.ratio), [&](auto siblings) {
    for (int l = 0; l < std::min(kLanes, fine_.active_count - first); l += siblings) {
      const int parent = child(first, l).parent;
      const bool is_here = parent >= 0;
      if (is_here && !holds_in(twigs[parent / kLanes], parent % kLanes)) continue;
      const bool begins = (first + l) % fine_.mesh.ratio == 0;
      const double* from = lanes(on_children_.data()) + l;
      const auto add_up = [&](int count, double* to, int stride) {
        for (int k = 0; k < count; ++k, from += kLanes, to += stride) {
          double sum = from[0];
          for (int sibling = 1; sibling < siblings; ++sibling) sum += from[sibling];
          *to = begins ? sum : *to + sum;
        }
      };
      if (is_here) {
        add_up(coarse_.entries(), &coarse.at(parent, 0), kLanes);
        if (totals() > 0) add_up(totals(), &totals_.at(parent, field * totals()), kLanes);
      } else {
        add_up(sent_of_field(), fine_.level.to_parents.out(kElsewhere - parent) + field * sent_of_field(), 1);
      }
    }
  });
}

template class TensorTransfer<2>;
template class TensorTransfer<3>;

}  // namespace coppice::tensor
