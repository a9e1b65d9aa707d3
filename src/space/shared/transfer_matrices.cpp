#include "space/shared/transfer_matrices.hpp"

#include "basis/lagrange.hpp"

namespace coppice {
namespace {

/// The right end of the first child, in its parent's coordinate.
double child_end(int ratio) { return ratio == 2 ? 0 : 1; }

Matrix l2_projection(const Rule& coarse, const Rule& fine, int ratio) {
  return projection_matrix(fine.nodes, -1, child_end(ratio), coarse.nodes);
}

/// Evaluates the child's polynomial at the parent's nodes that lie in the child. A node between two children
/// gets half of its value from each.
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
  const Matrix shape = tabulate(fine.size(), 1, [&](int j, int) {
    if (smoothing == JumpSmoothing::linear) return (1 + fine.nodes[j]) / 4;
    return j == last ? 0.5 : 0.0;
  });
  const Matrix change = projection.lazyProduct(shape);
  projection.col(last) += change.reverse() - change;
}

/// Adds the constant that gives the parent its children's mean.
void keep_mean(Matrix& projection, const Rule& coarse, const Rule& fine, int ratio) {
  for (int j = 0; j < fine.size(); ++j) {
    long double defect = fine.weights[j] / ratio;
    for (int i = 0; i < coarse.size(); ++i) defect -= coarse.weights[i] * projection(i, j);
    projection.col(j).array() += defect / 2;
  }
}

}  // namespace

TransferMatrices::TransferMatrices(const Rule& parent, const Rule& child, int ratio,
                                   const TransferOptions& options) {
  const Matrix to_child = interpolation_matrix(parent.nodes, map_to(child.nodes, -1, child_end(ratio)));
  interpolation = for_kernels(to_child.transpose());

  Matrix to_parent = options.projection == Projection::l2 ? l2_projection(parent, child, ratio)
                                                          : embedded_interpolation(parent, child, ratio);
  if (ratio == 2) smooth_jump(to_parent, child, options.jump_smoothing);
  keep_mean(to_parent, parent, child, ratio);
  projection = for_kernels(to_parent.transpose());

  restriction = adjoint = for_kernels(to_child);
  if (options.restriction == Restriction::l2) {
    const Matrix l2 = l2_projection(parent, child, ratio);
    restriction = for_kernels(tabulate(child.size(), parent.size(), [&](int j, int i) {
      return ratio * parent.weights[i] * l2(i, j) / child.weights[j];
    }));
  }
}

}  // namespace coppice
