#include "space/plane/transfer/patch_outlines.hpp"

#include <Eigen/Cholesky>

#include "basis/matrix.hpp"

namespace coppice::plane {

PatchOutlines::PatchOutlines(const PlaneGrid& coarse, const PlaneGrid& fine, const TransferMatrices& matrices)
    : coarse_(coarse), fine_(fine), splits_(fine.mesh.ratio > 1 ? 2 : 1) {
  const Matrix values = tabulate(coarse.n, splits_ * fine.n, [&](int j, int k) {
    return k < fine.n ? matrices.interpolation(j, k)
                      : matrices.interpolation(coarse.degree - j, 2 * fine.n - 1 - k);
  });
  const std::vector<double>& weights = coarse.element.rule.weights;
  const Matrix weighted = tabulate(values.rows(), values.cols(), [&](int j, int k) {
    return values(j, k) * fine.element.rule.weights[k % fine.n] / splits_;
  });
  const Matrix fit = Matrix(weighted.lazyProduct(values.transpose())).llt().solve(values);
  tests_ =
      for_kernels(tabulate(fit.rows(), fit.cols(), [&](int j, int k) { return weights[j] * fit(j, k); }));
  duals_ = for_kernels(
      tabulate(fit.rows(), fit.cols(), [&](int j, int k) { return weighted(j, k) / weights[j]; }));

  update();
}

void PatchOutlines::update() {
  const auto edge_of = [](const PlaneGrid& grid, int slot, Side side) {
    return grid.beyond(slot / kLanes, side).edges[slot % kLanes];
  };
  faces_.clear();
  first_.assign(1, 0);
  for (const Patch& patch : fine_.mesh.patches) {
    for (int child = patch.begin; child < patch.end; child += fine_.mesh.ratio) {
      for (const Side side : kSides) {
        const int edge = edge_of(coarse_, fine_.mesh.elements[child].parent, side);
        if (edge == kNoElement) continue;
        const int first = child + (splits_ > 1 && is_upper(side) ? 1 << axis_of(side) : 0);
        const int second = first + (splits_ > 1 ? 2 >> axis_of(side) : 0);
        faces_.push_back({edge, {edge_of(fine_, first, side), edge_of(fine_, second, side)}});
      }
    }
    first_.push_back(size());
  }
}

Borders::Neighbour PatchOutlines::neighbour(int point) const {
  const auto [slot, side] = coarse_.edges[faces_[point / coarse_.n].coarse];
  return {coarse_.level.neighbours[slot][side], coarse_.node_on(opposite(side), point % coarse_.n)};
}

double PatchOutlines::fine_outflow(const FaceField& flux, int point, int component) const {
  const double* test = tests_.row(point % coarse_.n);
  double sum = 0;
  for (int child = 0; child < splits_; ++child) {
    const double* values = lanes(flux[component]) + faces_[point / coarse_.n].fine[child] * fine_.n;
    for (int i = 0; i < fine_.n; ++i) sum += *test++ * values[i];
  }
  return sum;
}

void PatchOutlines::set_fine_outflow(double outflow, FaceField& flux, int point, int component) const {
  const double change = outflow - fine_outflow(flux, point, component);
  const double* dual = duals_.row(point % coarse_.n);
  for (int child = 0; child < splits_; ++child) {
    double* values = lanes(flux[component]) + faces_[point / coarse_.n].fine[child] * fine_.n;
    for (int i = 0; i < fine_.n; ++i) values[i] += change * *dual++;
  }
}

}  // namespace coppice::plane
