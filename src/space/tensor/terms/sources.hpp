#pragma once

#include "space/shared/sources.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// Samples the sources at the nodes, without projecting them.
template <int Dim>
class NodalSources final : public Sources {
 public:
  NodalSources(const StateFunction& functions, const TensorGrid<Dim>& grid)
      : Sources(functions, grid), grid_(grid) {}

  const Field& at(int component, double time) override;
  [[nodiscard]] Pack left_out(int batch, int component) const override;

 private:
  void begin_step(formula::Interval times) override { step_ = times; }

  const TensorGrid<Dim>& grid_;
  formula::Interval step_;
  Field values_;
};

}  // namespace coppice::tensor
