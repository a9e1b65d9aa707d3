#pragma once

#include "mesh/tensor/tensor_level.hpp"
#include "space/tensor/links.hpp"

namespace coppice::tensor {

/// Exchanges the values on the ghosts of a level with other ranks, for one field at a time.
class Halo {
 public:
  explicit Halo(const TensorLevel& level) : level_(level) {}

  /// The batches that the ghosts of other ranks fill.
  [[nodiscard]] int batches() const { return (level_.ghosts() + kLanes - 1) / kLanes; }

  /// Starts to send those entries of a field that the neighbours read. Makes room for `further` batches of
  /// ghosts, which the caller fills.
  void start(const Field& field, const NeighbourEntries& entries, int further);
  /// Waits until the ghosts' values have arrived. The entries must be those given to start().
  void finish(const NeighbourEntries& entries);

  /// The values on the ghosts. Only the entries that were sent have a meaning.
  [[nodiscard]] Field& ghosts() { return ghosts_; }

 private:
  const TensorLevel& level_;
  Field ghosts_;
};

}  // namespace coppice::tensor
