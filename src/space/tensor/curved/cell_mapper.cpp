#include "space/tensor/curved/cell_mapper.hpp"

#include <algorithm>

#include "basis/lagrange.hpp"
#include "fields/kernel.hpp"

namespace coppice::tensor {
namespace {

/// The mass of a node is kept above this fraction of what the smallest Jacobian of its element would give it.
constexpr double kMinMass = 0.1;

}  // namespace

template <int Dim>
void CellMapper<Dim>::select(const Cells& cells) {
  degree_ = 1;
  for (const BlockCell& cell : cells) degree_ = std::max(degree_, mappings_.degree(cell.block));
  const int size = degree_ + 1, count = int_power(size, Dim);
  coefficients_.assign(static_cast<std::size_t>(Dim) * count, Pack(0));
  for (int l = 0; l < kLanes; ++l) {
    const int own = mappings_.degree(cells[l].block) + 1;
    const double* next = mappings_.coefficients(cells[l].block).data();
    for (int d = 0; d < Dim; ++d) {
      for (int line = 0; line < int_power(own, Dim - 1); ++line) {
        Pack* to = &coefficients_[d * count + (line / own * size + line % own) * size];
        for (int k = 0; k < own; ++k) lane(to[k], l) = *next++;
      }
    }
    for (int axis = 0; axis < Dim; ++axis) {
      lane(lengths_[axis], l) = 1 / static_cast<double>(cells[l].counts[axis]);
      lane(lows_[axis], l) =
          static_cast<double>(cells[l].index[axis]) / static_cast<double>(cells[l].counts[axis]);
    }
  }
}

/// The Jacobian has the degree Dim N - 1, and the vectors have no higher one, so Dim N samples determine
/// them.
///
/// In Legendre modes, Lobatto's quadrature differs from the exact integral only in the square of the last
/// mode P, which it takes κ = 2 + 1 / P times. That explains both changes to the plain projection.
template <int Dim>
auto CellMapper<Dim>::reduction() -> const Reduction& {
  Reduction& result = reductions_[degree_];
  if (!result.samples.empty()) return result;
  result.samples = lobatto(Dim * degree_).nodes;
  const int last = n_ - 1, count = Dim * degree_;
  const long double kappa = 2 + 1.0L / last;
  const Matrix to_modes = modal_matrix(result.samples), to_nodes = vandermonde(element_.rule.nodes, n_);
  const Matrix projected = tabulate(n_, count, [&](int k, int j) { return k < count ? to_modes(k, j) : 0; });
  Matrix lumped = projected, along = projected;
  lumped.row(last) /= kappa;
  for (int k = n_; k < count; k += 2) along.row(last - 1) -= (kappa - 1) * to_modes.row(k);
  result.across = for_kernels(to_nodes.lazyProduct(projected));
  result.lumped = for_kernels(to_nodes.lazyProduct(lumped));
  result.along = for_kernels(to_nodes.lazyProduct(along));
  return result;
}

/// The length of a block along an axis is about twice that of its linear coefficient.
template <int Dim>
void CellMapper<Dim>::set_lattice(std::span<const double> xi, std::optional<Side> side, bool with_inset) {
  const int count = int_power(degree_ + 1, Dim);
  std::vector<Pack>& fractions = turned_;
  for (int axis = 0; axis < Dim; ++axis) {
    const bool is_flat = side && axis == axis_of(*side);
    Pack inset(0);
    if (with_inset && !is_flat) {
      for (int d = 0, k = int_power(degree_ + 1, axis); d < Dim; ++d, k += count)
        inset += coefficients_[k] * coefficients_[k];
      inset = min(resolution_ / (2.0 * sqrt(inset) * lengths_[axis]), Pack(0.5));
    }
    fractions.clear();
    for (std::size_t k = 0; k < (is_flat ? 1 : xi.size()); ++k) {
      const Pack own(((is_flat ? outward(*side) : xi[k]) + 1) / 2);
      fractions.push_back(lows_[axis] + lengths_[axis] * min(max(own, inset), 1.0 - inset));
    }
    lattice_.set_axis(axis, fractions, 0.5 * lengths_[axis]);
  }
}

template <int Dim>
void CellMapper<Dim>::sample_vector(int axis, int coordinate) {
  exact_.resize(lattice_.points.size() / Dim);
  const Pack *first = lattice_.tangents[(axis + 1) % Dim].data(),
             *second = lattice_.tangents[(axis + 2) % Dim].data();
  const int next = (coordinate + 1) % Dim, after = (coordinate + 2) % Dim;
  for (Pack& value : exact_) {
    if constexpr (Dim == 2) {
      value = axis == coordinate ? first[next] : -first[next];
    } else {
      value = first[next] * second[after] - first[after] * second[next];
    }
    first += Dim, second += Dim;
  }
}

template <int Dim>
template <class MatrixOf>
void CellMapper<Dim>::reduce(MatrixOf matrix) {
  for (int axis = 0; axis < Dim; ++axis) {
    const KernelMatrix* a = matrix(axis);
    if (a == nullptr) continue;
    multiply_lines<double, Pack>(a->entries, a->columns, exact_, turned_);
    std::swap(exact_, turned_);
  }
}

/// At a low degree, the exact masses of a very distorted element need not be positive. They then move towards
/// their mean, which keeps the volume.
template <int Dim>
void CellMapper<Dim>::keep_positive(const Pack& lowest, Pack* jacobian) const {
  const std::span<Pack> values(jacobian, int_power(n_, Dim));
  Pack least(HUGE_VAL);
  for (const Pack& value : values) least = min(least, value);
  const Mask too_low = least < kMinMass * lowest;
  if (!xsimd::any(too_low)) return;
  Pack mean(0);
  for (int k = 0; k < std::ssize(values); ++k) {
    double weight = 1;
    for (int axis = 0, rest = k; axis < Dim; ++axis, rest /= n_)
      weight *= element_.rule.weights[rest % n_] / 2;
    mean += weight * values[k];
  }
  const Pack factor = (mean - kMinMass * lowest) / (mean - least);
  for (Pack& value : values) value = xsimd::select(too_low, mean + factor * (value - mean), value);
}

template <int Dim>
void CellMapper<Dim>::map_volume(Pack* jacobian, Pack* vectors) {
  const Reduction& matrices = reduction();
  set_lattice(matrices.samples, {}, false);
  lattice_.map(Dim, degree_, coefficients_);
  samples_of_jacobian_.assign(lattice_.points.size() / Dim, Pack(0));
  for (int axis = 0; axis < Dim; ++axis) {
    for (int d = 0; d < Dim; ++d) {
      sample_vector(axis, d);
      for (std::size_t k = 0; axis == 0 && k < exact_.size(); ++k)
        samples_of_jacobian_[k] += exact_[k] * lattice_.tangents[0][k * Dim + d];
      reduce([&](int other) { return other == axis ? &matrices.along : &matrices.across; });
      vectors = std::ranges::copy(exact_, vectors).out;
    }
  }
  std::swap(exact_, samples_of_jacobian_);
  Pack lowest(HUGE_VAL);
  for (const Pack& value : exact_) lowest = min(lowest, abs(value));
  reduce([&](int /*axis*/) { return &matrices.lumped; });
  std::ranges::copy(exact_, jacobian);
  keep_positive(lowest, jacobian);
}

template <int Dim>
void CellMapper<Dim>::map_side(Side side, Pack* vectors) {
  const Reduction& matrices = reduction();
  set_lattice(matrices.samples, side, false);
  lattice_.map(Dim, degree_, coefficients_);
  for (int d = 0; d < Dim; ++d) {
    sample_vector(axis_of(side), d);
    reduce([&](int axis) { return axis == axis_of(side) ? nullptr : &matrices.across; });
    vectors = std::ranges::copy(exact_, vectors).out;
  }
}

template <int Dim>
void CellMapper<Dim>::map_points(std::span<const double> xi, std::optional<Side> side, Pack* coordinates) {
  set_lattice(xi, side, true);
  lattice_.map(Dim, degree_, coefficients_, false);
  for (int d = 0; d < Dim; ++d) {
    for (std::size_t k = d; k < lattice_.points.size(); k += Dim) *coordinates++ = lattice_.points[k];
  }
}

template class CellMapper<2>;
template class CellMapper<3>;

}  // namespace coppice::tensor
