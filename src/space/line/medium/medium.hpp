#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "mesh/element.hpp"
#include "physics/problem.hpp"

namespace coppice::line {

/// What the coefficients of a problem mean for all meshes over one base: where their faces lie, and how much
/// each element holds.
///
/// The base face that is nearest to a material interface is moved onto it, and the elements between two
/// material interfaces are alike. So every element of every level lies in one material, and keeps its order.
class Medium {
 public:
  /// A base of too few elements for the material interfaces stays even.
  Medium(const Problem& problem, Position base_elements);

  /// Whether the mass is other than the plain one.
  [[nodiscard]] bool weighted() const { return problem.area || !problem.capacity.empty(); }
  [[nodiscard]] bool even() const { return coordinates_.size() == 2; }

  // `fraction` is a position over the extent of its level.
  [[nodiscard]] double x(double fraction) const;
  /// The width of the elements there, over that of even ones.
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

  // The ends and the material interfaces.
  std::vector<double> fractions_{0};
  std::vector<double> coordinates_;
  double min_stretch_ = 1;
  std::vector<double> breaks_;  // no peak of c A hides between them
  mutable std::map<std::tuple<int, double, double>, double> contents_;
};

}  // namespace coppice::line
