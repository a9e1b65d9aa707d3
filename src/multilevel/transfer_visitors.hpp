#pragma once

// The space-time transfers of the full approximation scheme, as visitors of the forest. Each acts between
// the patches that it is given and their parents, and leaves the solution elsewhere as it is. Where
// several ranks share the forest, each must give all of its patches.

#include "fields/lane_set.hpp"
#include "multilevel/hierarchy.hpp"

namespace coppice {

class TransferVisitor : public ForestVisitor {
 public:
  using Patches = std::span<const Patch>;

  explicit TransferVisitor(Hierarchy& hierarchy) : hierarchy_(hierarchy) {}
  void visit(const MeshLevel& fine, Patches patches) final;

 protected:
  /// Adds the frozen layers of the patches to `children`, and their parents to `parents`.
  void include_frozen(const MeshLevel& fine, Patches patches);
  /// Scratch for one batch of fine elements, with a row for each coarse node in time. Every transfer passes
  /// through it between its part in space and its part in time.
  PackArray& halfway(const Link& link);
  /// Transfers the `fine` fields in time to the coarse nodes. For each batch and coarse node m it then calls
  /// `to_parents(batch, values, coarse[m])`, which transfers in space.
  template <class ToParents>
  void coarsen(const Link& link, const KernelMatrix& in_time, std::vector<Field>& fine,
               std::vector<Field>& coarse, ToParents to_parents);

  // The elements that the current visit acts on.
  LaneSet children;  ///< the elements of the patches
  LaneSet parents;

 private:
  virtual void transfer(Link& link, Patches patches) = 0;

  Hierarchy& hierarchy_;
  PackArray halfway_;
};

/// V = 𝒫 U_fine on the twigs, and U = V there.
class ProjectionVisitor final : public TransferVisitor {
 public:
  using TransferVisitor::TransferVisitor;

 private:
  void transfer(Link& link, Patches patches) override;
};

/// G = F(V) + ℛ R_fine on the twigs. On the leaves next to them G is the flux correction, and elsewhere zero.
class RestrictionVisitor final : public TransferVisitor {
 public:
  RestrictionVisitor(Hierarchy& hierarchy, bool flux_correction)
      : TransferVisitor(hierarchy), flux_correction_(flux_correction) {}

 private:
  void transfer(Link& link, Patches patches) override;

  bool flux_correction_;
};

/// U_fine = ℐ U on the frozen layer. What the active elements get depends on the mode.
class InterpolationVisitor final : public TransferVisitor {
 public:
  enum class Mode {
    first_values,   ///< U_fine = ℐ U
    correction,     ///< U_fine += ℐ (U - V)
    all_but_twigs,  ///< U_fine = ℐ U on the leaves, before a projection fills the twigs and limits all
    frozen_only,    ///< the active elements are left to a predictor, which also limits the frozen layer
  };

  using TransferVisitor::TransferVisitor;

  InterpolationVisitor& in_mode(Mode mode) {
    mode_ = mode;
    return *this;
  }

 private:
  void transfer(Link& link, Patches patches) override;
  void interpolate_batch(Link& link, int batch, const Mask& written);

  Mode mode_ = Mode::correction;
};

/// Ends a step: closes the balance between the levels, and gives the twigs their children's final solution.
class ClosingVisitor final : public TransferVisitor {
 public:
  ClosingVisitor(Hierarchy& hierarchy, bool flux_correction)
      : TransferVisitor(hierarchy), flux_correction_(flux_correction) {}

 private:
  void transfer(Link& link, Patches patches) override;

  bool flux_correction_;
};

}  // namespace coppice
