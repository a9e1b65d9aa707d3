#pragma once

#include "physics/problem.hpp"
#include "space/shock_region.hpp"

namespace coppice::line {

/// The shock region on a line: a union of intervals, called parts, whose ends move with the waves.
class LineShockRegion final : public ShockRegion {
 public:
  explicit LineShockRegion(const Problem& problem) : problem_(problem) {}

  [[nodiscard]] bool empty() const override { return parts_.empty(); }
  void add(Point location) override;
  void add(const Grid& grid, int slot) override;
  void move(std::span<const Solution> levels, double step, double lead, double margin) override;
  void find(const Grid& grid, double margin, LaneSet& elements) const override;
  [[nodiscard]] Compression compression(const Solution& solution, int batch) const override;
  [[nodiscard]] std::vector<double> save() const override;
  [[nodiscard]] bool restore(std::span<const double> numbers) override;

 private:
  using Part = formula::Interval;

  [[nodiscard]] double fraction(double x) const {
    return (x - problem_.domain.low.x) / problem_.domain.length();
  }
  /// Calls `take(begin, end)` for the slots of the elements that touch a part.
  template <class Take>
  void for_slots(const Grid& grid, Part part, Take take) const;
  /// The slowest and the fastest wave on the leaves that touch a part.
  [[nodiscard]] formula::Interval speeds(std::span<const Solution> levels, Part part) const;
  /// Wraps the parts around a periodic domain, sorts them, and joins those that overlap.
  void normalize();

  const Problem& problem_;
  bool periodic_ = problem_.periodic();
  std::vector<Part> parts_;  // in fractions of the domain, from left to right
};

}  // namespace coppice::line
