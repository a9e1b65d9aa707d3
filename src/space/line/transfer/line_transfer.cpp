#include "space/line/transfer/line_transfer.hpp"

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
  children_.build(
      coarse_.size(), [&](int slot) { return parents[slot].first_child; }, halves);
  right_child_.resize(fine_.batches);
  for (int b = 0; b < fine_.batches; ++b) {
    right_child_[b] = mask_where([&](int l) {
      return halves && b * kLanes + l < fine_.size() && children[b * kLanes + l].position % 2 == 1;
    });
  }
}

void LineTransfer::interpolate(const Field& coarse, int batch, Pack* fine) {
  parents_.gather(coarse, batch, on_children_.data());
  multiply(matrices_.interpolation, batch, on_children_.data(), fine);
}

void LineTransfer::project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) {
  multiply(matrices_.projection, batch, fine, on_children_.data());
  children_.scatter(batch, on_children_.data(), twigs, coarse);
}

void LineTransfer::restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) {
  multiply(matrices_.restriction, batch, fine, on_children_.data());
  children_.scatter(batch, on_children_.data(), twigs, coarse);
}

/// Flattened, because a call to choose the kernel would cost a few per cent of so short a product.
[[gnu::flatten]] void LineTransfer::multiply(const KernelMatrix& transposed, int batch, const Pack* from,
                                             Pack* to) const {
  with_points(transposed.columns, [&](auto rows) {
    multiply_mirrored(rows, transposed, right_child_[batch], fine_.components, from, to);
  });
}

}  // namespace coppice::line
