#include "space/plane/transfer/patch_outlines.hpp"

#include <Eigen/Cholesky>

#include <algorithm>

#include "basis/matrix.hpp"

namespace coppice::plane {

namespace {

int edge_of(const PlaneGrid& grid, int slot, Side side) {
  return grid.beyond(slot / kLanes, side).edges[slot % kLanes];
}

}  // namespace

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
  struct Meeting {
    Position leaf;
    Side side;
  };
  const PlaneLevel& level = fine_.level;
  std::vector<Meeting> meetings;
  std::vector<int> owners;
  faces_.clear();
  first_.assign(1, 0);
  for (const Patch& patch : level.patches) {
    for (int child = patch.begin; child < patch.end; child += level.ratio) {
      const int twig = level.elements[child].parent;
      for (const Side side : kSides) {
        const int first = child + (splits_ > 1 && is_upper(side) ? 1 << axis_of(side) : 0);
        const int second = first + (splits_ > 1 ? 2 >> axis_of(side) : 0);
        const int next = level.neighbours[first][side];
        if (next != kNoElement && level.elements[next].active()) continue;
        int leaf = next == kNoElement ? kNoElement
                   : twig >= 0        ? coarse_.level.neighbours[twig][side]
                                      : kElsewhere;
        if (leaf == kElsewhere || leaf >= coarse_.size()) {
          leaf = kElsewhere;
          meetings.push_back({level.elements[next].position / level.ratio, opposite(side)});
          owners.push_back(coarse_.level.owner(meetings.back().leaf));
        }
        faces_.push_back({twig, side, leaf, {edge_of(fine_, first, side), edge_of(fine_, second, side)}});
      }
    }
    first_.push_back(size());
  }
  to_leaves_ = Route(level.ranks, owners);
  reached_.clear();
  for (const auto [leaf, side] : to_leaves_.carry(meetings))
    reached_.push_back({coarse_.level.slot_of(leaf), side});
}

CoarseFineFaces::Neighbour PatchOutlines::neighbour(int point) const {
  const Face& face = faces_[point / coarse_.n];
  return {face.leaf, coarse_.node_on(opposite(face.side), point % coarse_.n)};
}

void PatchOutlines::fetch(std::span<const FaceField* const> fluxes) const {
  const int n = coarse_.n;
  fetched_.assign(fluxes.begin(), fluxes.end());
  const int width = static_cast<int>(fluxes.size()) * coarse_.components * numbers_of_component();
  fine_.level.from_parents.send(width, [&](int item, double* out) {
    const int parent = fine_.level.lent[item];
    for (const FaceField* flux : fluxes) {
      for (int c = 0; c < coarse_.components; ++c, out += numbers_of_component()) {
        for (const Side side : kSides) {
          if (const int edge = edge_of(coarse_, parent, side); edge != kNoElement)
            std::copy_n(lanes((*flux)[c]) + edge * n, n, out + side * n);
        }
        if (coarse_.produces) out[4 * n] = flux->at(parent, coarse_.made(c));
      }
    }
  });
}

const double* PatchOutlines::fetched(const FaceField& flux, int twig, int component) const {
  const std::ptrdiff_t index = std::ranges::find(fetched_, &flux) - fetched_.begin();
  return fine_.level.from_parents.in(kElsewhere - twig) +
         (index * coarse_.components + component) * numbers_of_component();
}

void PatchOutlines::deliver(std::span<const double> numbers, int width, const Receive& receive) const {
  const int n = coarse_.n;
  to_leaves_.send(n * width,
                  [&](int item, double* out) { std::copy_n(&numbers[item * n * width], n * width, out); });
  for (int item = 0; const auto [leaf, side] : reached_) {
    for (int i = 0; i < n; ++i) receive({leaf, coarse_.node_on(side, i)}, to_leaves_.in(item) + i * width);
    ++item;
  }
}

double PatchOutlines::coarse_outflow(const FaceField& flux, int point, int component) const {
  const int n = coarse_.n;
  const Face& face = faces_[point / n];
  return face.twig >= 0 ? flux.at(edge_of(coarse_, face.twig, face.side) * n + point % n, component)
                        : fetched(flux, face.twig, component)[face.side * n + point % n];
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
