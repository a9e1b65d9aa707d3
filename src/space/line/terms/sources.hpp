#pragma once

#include <vector>

#include "space/line/terms/function_projector.hpp"
#include "space/shared/sources.hpp"

namespace coppice::line {

/// Takes a source at the nodes where its formula is proven smooth, and projects it elsewhere.
class ProjectedSources final : public Sources {
 public:
  ProjectedSources(const StateFunction& functions, const LineGrid& grid)
      : Sources(functions, grid), grid_(grid), projector_(grid), rough_(functions.size()) {}

  const Field& at(int component, double time) override;
  [[nodiscard]] Pack left_out(int batch, int component) const override { return left_out_(batch, component); }

 private:
  void begin_step(formula::Interval times) override;

  const LineGrid& grid_;
  FunctionProjector projector_;
  std::vector<std::vector<int>> rough_;  // the slots on which each component is projected
  Field coordinates_;
  Field values_;
  Field left_out_;
};

}  // namespace coppice::line
