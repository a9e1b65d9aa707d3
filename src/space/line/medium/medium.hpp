#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "mesh/element.hpp"
#include "physics/problem.hpp"

namespace coppice::line {

/// The geometry and the material that all meshes over one base mesh share: where their faces lie, and the
/// content ∫ c A dx of each element, with the capacity c and the area A.
///
/// The base face that is nearest to a material interface is moved onto it, and the elements between two
/// interfaces have equal widths. So every element of every level lies in one material, and keeps its order of
/// accuracy.
class Medium {
 public:
  /// A base mesh with too few elements for the material interfaces stays uniform.
  Medium(const Problem& problem, Position base_elements);

  /// Whether a capacity or an area weights the mass matrix.
  [[nodiscard]] bool weighted() const { return problem.area || !problem.capacity.empty(); }
  /// Whether the base mesh is uniform, because no face has been moved.
  [[nodiscard]] bool even() const { return coordinates_.size() == 2; }

  // `fraction` is the position of a point on its level, in elements, over the extent of that level.
  [[nodiscard]] double x(double fraction) const;
  /// The width of the elements at that point, over their width on a uniform mesh.
  [[nodiscard]] double stretch(double fraction) const;
  [[nodiscard]] double min_stretch() const { return min_stretch_; }
  [[nodiscard]] bool is_interface(double x) const;

  /// ∫ c A dx to round-off, so that children hold as much as their parent.
  [[nodiscard]] double content(int component, double from, double to) const;

  const Problem& problem;

 private:
  [[nodiscard]] std::size_t material_at(double fraction) const;
  [[nodiscard]] double by_gauss(int component, double from, double to) const;
  [[nodiscard]] double integrate(int component, double from, double to, double estimate, double allowed,
                                 int depth) const;

  // The ends of the domain and the material interfaces, as fractions and as coordinates.
  std::vector<double> fractions_{0};
  std::vector<double> coordinates_;
  double min_stretch_ = 1;
  std::vector<double> breaks_;  // c A is smooth between these points, without hidden peaks
  mutable std::map<std::tuple<int, double, double>, double> contents_;
};

}  // namespace coppice::line
