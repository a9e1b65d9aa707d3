#pragma once

#include "mesh/tensor/tensor_level.hpp"
#include "space/tensor/links.hpp"

namespace coppice::tensor {

/// The values of one field at a time on the ghosts of a level.
class Halo {
 public:
  explicit Halo(const TensorLevel& level) : level_(level) {}

  /// Starts to send those entries of a field that the neighbours read.
  void start(const Field& field, const NeighbourEntries& entries);
  /// Waits for them. The entries must be those of start().
  void finish(const NeighbourEntries& entries);

  /// Only the entries that were sent have a meaning.
  [[nodiscard]] const Field& ghosts() const { return ghosts_; }

 private:
  const TensorLevel& level_;
  Field ghosts_;
};

}  // namespace coppice::tensor
