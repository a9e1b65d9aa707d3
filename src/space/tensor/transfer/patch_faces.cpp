#include "space/tensor/transfer/patch_faces.hpp"

#include <algorithm>
#include <numeric>

#include "basis/lagrange.hpp"

namespace coppice::tensor {

/// The projection on a face is the tensor product of the projections on an interval.
template <int Dim>
PatchFaces<Dim>::PatchFaces(const TensorGrid<Dim>& coarse, const TensorGrid<Dim>& fine,
                            const TransferMatrices& matrices)
    : coarse_(coarse), fine_(fine), children_(fine.level.children_on_side()) {
  const int splits = fine.mesh.ratio > 1 ? 2 : 1;
  const Matrix values = tabulate(coarse.n, splits * fine.n, [&](int j, int k) {
    return k < fine.n ? matrices.interpolation(j, k)
                      : matrices.interpolation(coarse.degree - j, 2 * fine.n - 1 - k);
  });
  const Matrix weighted = tabulate(values.rows(), values.cols(), [&](int j, int k) {
    return values(j, k) * fine.element.rule.weights[k % fine.n] / splits;
  });
  const Matrix lower =
      projection_matrix(fine.element.rule.nodes, -1, splits == 2 ? 0 : 1, coarse.element.rule.nodes);
  const Matrix fit = tabulate(values.rows(), values.cols(), [&](int j, int k) {
    return (k < fine.n ? lower(j, k) : lower(coarse.degree - j, 2 * fine.n - 1 - k)) * splits /
           fine.element.rule.weights[k % fine.n];
  });
  const auto on_face = [&](const Matrix& on_interval, bool times_weight) {
    return for_kernels(tabulate(coarse.face_points, children_ * fine.face_points, [&](int j, int k) {
      long double product = times_weight ? coarse.face_weights[j] : 1.0L / coarse.face_weights[j];
      for (int axis = 0; axis + 1 < Dim; ++axis)
        product *= on_interval(coarse.index_along(axis, j), (k / fine.face_points >> axis & 1) * fine.n +
                                                                fine.index_along(axis, k % fine.face_points));
      return product;
    }));
  };
  tests_ = on_face(fit, true);
  duals_ = on_face(weighted, false);
  update();
}

template <int Dim>
void PatchFaces<Dim>::update() {
  const TensorLevel& level = fine_.level;
  std::vector<Crossing> crossings;
  std::vector<Position> leaves;
  std::vector<int> owners;
  faces_.clear();
  first_.assign(1, 0);
  for (const Patch& patch : level.patches) {
    for (int first_child = patch.begin; first_child < patch.end; first_child += level.ratio) {
      const int twig = level.elements[first_child].parent;
      for (const Side side : fine_.kSides) {
        const auto child = [&](int k) { return first_child + level.child_on(side, k); };
        const int next = level.neighbours[child(0)].slots[side];
        if (next != kNoElement && level.elements[next].active()) continue;
        TwigFace face{twig, {kNoElement, side, level.neighbours[child(0)].orientations[side]}, {}};
        for (int k = 0; k < children_; ++k) face.fine[k] = fine_.recorded_face(child(k), side);
        int& leaf = face.to_leaf.slot;
        if (next != kNoElement) leaf = twig >= 0 ? coarse_.level.neighbours[twig].slots[side] : kElsewhere;
        if (leaf == kElsewhere || leaf >= coarse_.size()) {
          leaf = kElsewhere;
          crossings.push_back(face.to_leaf);
          leaves.push_back(level.elements[next].position / level.ratio);
          owners.push_back(coarse_.level.owner(leaves.back()));
        }
        faces_.push_back(face);
      }
    }
    first_.push_back(size());
  }
  to_leaves_ = Route(level.ranks, owners);
  reached_ = to_leaves_.carry(crossings);
  for (int item = 0; const Position leaf : to_leaves_.carry(leaves))
    reached_[item++].slot = coarse_.level.slot_of(leaf);
}

template <int Dim>
CoarseFineFaces::Neighbour PatchFaces<Dim>::neighbour(int point) const {
  return node_beyond(faces_[point / coarse_.face_points].to_leaf, point % coarse_.face_points);
}

template <int Dim>
void PatchFaces<Dim>::turn_to_leaf(int point, int count, double* amounts) const {
  const Orientation& turn =
      coarse_.level.base->orientations[faces_[point / coarse_.face_points].to_leaf.orientation];
  if (turn.rotates()) rotate_vectors(turn.rotation.inverse(), coarse_.vectors, count, 1, amounts);
}

template <int Dim>
void PatchFaces<Dim>::fetch(std::span<const FaceField* const> fluxes) const {
  const int n = coarse_.face_points;
  fetched_.assign(fluxes.begin(), fluxes.end());
  const int width = static_cast<int>(fluxes.size()) * coarse_.components * numbers_of_component();
  fine_.level.from_parents.send(width, [&](int item, double* out) {
    const int parent = fine_.level.remote_parents[item];
    for (const FaceField* flux : fluxes) {
      for (int c = 0; c < coarse_.components; ++c, out += numbers_of_component()) {
        for (const Side side : coarse_.kSides) {
          if (const int face = coarse_.recorded_face(parent, side); face != kNoElement)
            std::copy_n(lanes((*flux)[c]) + face * n, n, out + side * n);
        }
        if (coarse_.produces) out[2 * Dim * n] = flux->at(parent, coarse_.production_row(c));
      }
    }
  });
}

template <int Dim>
const double* PatchFaces<Dim>::fetched(const FaceField& flux, int twig, int component) const {
  const std::ptrdiff_t index = std::ranges::find(fetched_, &flux) - fetched_.begin();
  return fine_.level.from_parents.in(kElsewhere - twig) +
         (index * coarse_.components + component) * numbers_of_component();
}

template <int Dim>
void PatchFaces<Dim>::deliver(std::span<const double> numbers, int width, const Receive& receive) const {
  const int n = coarse_.face_points;
  to_leaves_.send(n * width,
                  [&](int item, double* out) { std::copy_n(&numbers[item * n * width], n * width, out); });
  for (int item = 0; const Crossing& crossing : reached_) {
    for (int i = 0; i < n; ++i) receive(node_beyond(crossing, i), to_leaves_.in(item) + i * width);
    ++item;
  }
}

template <int Dim>
double PatchFaces<Dim>::coarse_outflow(const FaceField& flux, int point, int component) const {
  const int n = coarse_.face_points;
  const TwigFace& face = faces_[point / n];
  if (face.twig < 0) return fetched(flux, face.twig, component)[face.to_leaf.side * n + point % n];
  return flux.at(coarse_.recorded_face(face.twig, face.to_leaf.side) * n + point % n, component);
}

template <int Dim>
double PatchFaces<Dim>::fine_outflow(const FaceField& flux, int point, int component) const {
  const double* test = tests_.row(point % coarse_.face_points);
  double sum = 0;
  for (const int face : std::span(faces_[point / coarse_.face_points].fine).first(children_)) {
    const double* values = lanes(flux[component]) + face * fine_.face_points;
    sum += std::transform_reduce(values, values + fine_.face_points, test, 0.0);
    test += fine_.face_points;
  }
  return sum;
}

template <int Dim>
void PatchFaces<Dim>::set_fine_outflow(double outflow, FaceField& flux, int point, int component) const {
  const double change = outflow - fine_outflow(flux, point, component);
  const double* dual = duals_.row(point % coarse_.face_points);
  for (const int face : std::span(faces_[point / coarse_.face_points].fine).first(children_)) {
    double* values = lanes(flux[component]) + face * fine_.face_points;
    for (int i = 0; i < fine_.face_points; ++i) values[i] += change * *dual++;
  }
}

template class PatchFaces<2>;
template class PatchFaces<3>;

}  // namespace coppice::tensor
