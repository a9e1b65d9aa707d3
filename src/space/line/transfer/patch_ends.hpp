#pragma once

#include <vector>

#include "space/coarse_fine_faces.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// The coarse-fine faces of a line. A patch has one point at each end, even at a boundary, except where it
/// continues across the periodic seam.
class PatchEnds final : public CoarseFineFaces {
 public:
  PatchEnds(const LineGrid& coarse, const LineGrid& fine) : coarse_(coarse), fine_(fine) { update(); }

  /// Follows a change of either mesh.
  void update();

  [[nodiscard]] int size() const override { return static_cast<int>(ends_.size()); }
  [[nodiscard]] Points points(const Patch& patch) const override {
    return {first_[patch.number], first_[patch.number + 1]};
  }
  [[nodiscard]] Neighbour neighbour(int point) const override { return ends_[point].neighbour; }

  [[nodiscard]] double coarse_outflow(const FaceField& flux, int point, int component) const override {
    return ends_[point].outward * flux.at(ends_[point].coarse_face, component);
  }
  [[nodiscard]] double fine_outflow(const FaceField& flux, int point, int component) const override {
    return ends_[point].outward * flux.at(ends_[point].fine_face, component);
  }
  void set_fine_outflow(double outflow, FaceField& flux, int point, int component) const override {
    flux.at(ends_[point].fine_face, component) = ends_[point].outward * outflow;
  }

 private:
  struct End {
    int fine_face;
    int coarse_face;
    double outward;  // ±1
    Neighbour neighbour;
  };

  const LineGrid& coarse_;
  const LineGrid& fine_;
  std::vector<End> ends_;
  std::vector<int> first_;  // the first of `ends_` of each patch, followed by their count
};

}  // namespace coppice::line
