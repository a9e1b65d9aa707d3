#pragma once

// The space-time transfers of the full approximation scheme, as visitors of the forest.

#include "multilevel/hierarchy.hpp"

namespace coppice {

class TransferVisitor : public ForestVisitor {
 public:
  explicit TransferVisitor(Hierarchy& hierarchy) : hierarchy_(hierarchy) {}
  void visit(const MeshLevel& /*coarse*/, const MeshLevel& fine) final {
    transfer(hierarchy_.link(fine.number));
  }

 protected:
  /// One batch of fine elements at each coarse node, a node to a row: the halfway point of every transfer.
  PackArray& halfway(const Link& link);
  /// Takes fine fields to the coarse nodes, and calls `to_coarse_elements(m, batch, values)` with the
  /// results.
  template <class ToCoarseElements>
  void coarsen(const Link& link, const Matrix& in_time, std::vector<Field>& fine,
               ToCoarseElements to_coarse_elements);

 private:
  virtual void transfer(Link& link) = 0;

  Hierarchy& hierarchy_;
  PackArray halfway_;
};

/// V = 𝒫 U_fine on the twigs, and U = V there.
class ProjectionVisitor final : public TransferVisitor {
 public:
  using TransferVisitor::TransferVisitor;

 private:
  void transfer(Link& link) override;
};

/// G = F(V) + ℛ R_fine on the twigs. On the leaves G is the flux correction, or zero.
class RestrictionVisitor final : public TransferVisitor {
 public:
  RestrictionVisitor(Hierarchy& hierarchy, bool flux_correction)
      : TransferVisitor(hierarchy), flux_correction_(flux_correction) {}

 private:
  void transfer(Link& link) override;

  bool flux_correction_;
};

/// U_fine = ℐ U on frozen elements. What active elements get depends on the mode.
class InterpolationVisitor final : public TransferVisitor {
 public:
  enum class Mode {
    first_values,   ///< U_fine = ℐ U
    correction,     ///< U_fine += ℐ (U - V)
    all_but_twigs,  ///< U_fine = ℐ U on the leaves: a projection follows, which also limits
    frozen_only,    ///< nothing of meaning: a predictor follows, which also limits
  };

  using TransferVisitor::TransferVisitor;

  InterpolationVisitor& in_mode(Mode mode) {
    mode_ = mode;
    return *this;
  }

 private:
  void transfer(Link& link) override;

  Mode mode_ = Mode::correction;
};

/// Ends a step: closes the balance between the levels, and gives the twigs their children's final solution.
class ClosingVisitor final : public TransferVisitor {
 public:
  ClosingVisitor(Hierarchy& hierarchy, bool flux_correction)
      : TransferVisitor(hierarchy), flux_correction_(flux_correction) {}

 private:
  void transfer(Link& link) override;

  bool flux_correction_;
};

}  // namespace coppice
