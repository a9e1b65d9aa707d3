#include "space/line/transfer/line_transfer.hpp"

#include "basis/lagrange.hpp"
#include "fields/kernel.hpp"

namespace coppice {
namespace {

/// The right end of the first child, in its parent's coordinate.
double child_end(int ratio) { return ratio == 2 ? 0 : 1; }

Matrix l2_projection(const Rule& coarse, const Rule& fine, int ratio) {
  return projection_matrix(fine.nodes, -1, child_end(ratio), coarse.nodes);
}

/// The child gives the parent's nodes that lie in it their values, and half of it to a node between two.
Matrix embedded_interpolation(const Rule& coarse, const Rule& fine, int ratio) {
  const Matrix values = interpolation_matrix(fine.nodes, map_to(coarse.nodes, -1, 2.0 * ratio - 1));
  return tabulate(coarse.size(), fine.size(), [&](int i, int j) {
    const double xi = coarse.nodes[i];
    if (ratio == 1 || xi < 0) return values(i, j);
    return xi == 0 ? values(i, j) / 2 : 0;
  });
}

/// Removes the jump j between two children before the projection: the left one changes by -j s(ξ), and the
/// right one by +j s(-ξ). The left child enters j through its last node.
void smooth_jump(Matrix& projection, const Rule& fine, JumpSmoothing smoothing) {
  if (smoothing == JumpSmoothing::none) return;
  const int last = fine.size() - 1;
  const Matrix change = projection * tabulate(fine.size(), 1, [&](int j, int) {
                          if (smoothing == JumpSmoothing::linear) return (1 + fine.nodes[j]) / 4;
                          return j == last ? 0.5 : 0.0;
                        });
  for (int i = 0; i < projection.rows(); ++i)
    projection(i, last) += change(projection.rows() - 1 - i, 0) - change(i, 0);
}

/// Adds the constant that gives the parent its children's mean.
void keep_mean(Matrix& projection, const Rule& coarse, const Rule& fine, int ratio) {
  for (int j = 0; j < fine.size(); ++j) {
    long double defect = fine.weights[j] / ratio;
    for (int i = 0; i < coarse.size(); ++i)
      defect -= coarse.weights[i] * static_cast<long double>(projection(i, j));
    for (int i = 0; i < coarse.size(); ++i) projection(i, j) += static_cast<double>(defect / 2);
  }
}

template <class Rows>
[[gnu::noinline]] void multiply_mirrored(Rows rows, const Matrix& transposed, Mask mirror, int components,
                                         const Pack* x, Pack* y) {
  const int columns = transposed.rows();
  const double* matrix = transposed.data();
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

SpaceTransfer::SpaceTransfer(const Grid& coarse, const Grid& fine, const TransferOptions& options)
    : coarse_(coarse), fine_(fine), on_children_(coarse.entries(), Pack(0)) {
  const Rule& parent = coarse.element.rule;
  const Rule& child = fine.element.rule;
  const int ratio = fine.mesh.ratio;
  const Matrix interpolation = interpolation_matrix(parent.nodes, map_to(child.nodes, -1, child_end(ratio)));
  interpolation_ = transpose(interpolation);

  Matrix projection = options.projection == Projection::l2 ? l2_projection(parent, child, ratio)
                                                           : embedded_interpolation(parent, child, ratio);
  if (ratio == 2) smooth_jump(projection, child, options.jump_smoothing);
  keep_mean(projection, parent, child, ratio);
  projection_ = transpose(projection);

  restriction_ = interpolation;
  if (options.restriction == Restriction::l2) {
    const Matrix l2 = l2_projection(parent, child, ratio);
    restriction_ = tabulate(child.size(), parent.size(), [&](int j, int i) {
      return ratio * parent.weights[i] * l2(i, j) / child.weights[j];
    });
  }
  update();
}

void SpaceTransfer::update() {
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

void SpaceTransfer::interpolate(const Field& coarse, int batch, Pack* fine) {
  parents_.gather(coarse, batch, on_children_.data());
  multiply(interpolation_, batch, on_children_.data(), fine);
}

void SpaceTransfer::interpolate(const Field& coarse, Field& fine) {
  fine_.shape(fine);
  for (int b = 0; b < fine_.batches; ++b) interpolate(coarse, b, fine[b]);
}

void SpaceTransfer::project(const Field& fine, Field& coarse) {
  for (int b = 0; b < fine_.batches; ++b) project(b, fine[b], coarse);
}

void SpaceTransfer::to_twigs(const Matrix& matrix, int batch, const Pack* fine, Field& coarse) {
  multiply(matrix, batch, fine, on_children_.data());
  children_.scatter(batch, on_children_.data(), coarse);
}

void SpaceTransfer::multiply(const Matrix& transposed, int batch, const Pack* from, Pack* to) const {
  with_points(transposed.columns(), [&](auto rows) {
    multiply_mirrored(rows, transposed, right_child_[batch], fine_.components, from, to);
  });
}

}  // namespace coppice
