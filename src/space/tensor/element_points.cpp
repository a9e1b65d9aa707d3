#include "space/tensor/element_points.hpp"

#include "fields/kernel.hpp"

namespace coppice::tensor {

template <int Dim>
ElementPoints<Dim>::ElementPoints(double resolution, int axis, const std::vector<double>& along,
                                  const std::vector<double>& across)
    : resolution_(resolution),
      fractions_(along.size() * int_power(static_cast<int>(across.size()), Dim - 1)) {
  for (std::size_t k = 0; k < fractions_.size(); ++k) {
    fractions_[k][axis] = (along[k % along.size()] + 1) / 2;
    std::size_t line = k / along.size();
    for (int other = 0; other < Dim; ++other) {
      if (other == axis) continue;
      fractions_[k][other] = (across[line % across.size()] + 1) / 2;
      line /= across.size();
    }
  }
}

template <int Dim>
PointPacks ElementPoints<Dim>::at(const State<Dim>& origin, const Metric<Dim>& metric, double time,
                                  int flat_axis) {
  coordinates_.resize(Dim * fractions_.size());
  PointPacks points{.t = time};
  for (int d = 0; d < Dim; ++d) {
    Pack* coordinates = &coordinates_[d * size()];
    points[d] = coordinates;
    std::fill_n(coordinates, size(), origin[d]);
    if (d == flat_axis) continue;
    const Pack first = min(0.5 * resolution_ * metric.scales[d], Pack(0.5)), last = 1.0 - first;
    const Pack edge = metric.widths[d];
    for (int k = 0, count = size(); k < count; ++k)
      coordinates[k] += edge * min(max(Pack(fractions_[k][d]), first), last);
  }
  return points;
}

template class ElementPoints<2>;
template class ElementPoints<3>;

}  // namespace coppice::tensor
