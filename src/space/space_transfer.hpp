#pragma once

#include <span>
#include <vector>

#include "fields/field.hpp"

namespace coppice {

/// Transfers single fields between a level and its parent level, one batch of the finer level at a time.
class SpaceTransfer {
 public:
  virtual ~SpaceTransfer() = default;

  // A parent may be on another rank. All ranks call these three together, around the batches of a transfer.
  /// Fetches the parents' values of these fields, before interpolating from them.
  virtual void fetch(std::span<const Field> /*coarse*/) {}
  /// Prepares the messages, before projecting or restricting to these fields.
  virtual void prepare_receiving(std::span<Field> /*coarse*/) {}
  /// Sends the projected or restricted values to the parents on other ranks, after the last batch.
  virtual void deliver(const std::vector<Mask>& /*twigs*/) {}
  /// Follows deliver() after a projection. Where the mass varies within the elements, it shifts each twig to
  /// its children's totals.
  virtual void match_totals(const std::vector<Mask>& /*twigs*/) {}

  /// Gives the elements of a fine batch, frozen or active, their parents' polynomials.
  virtual void interpolate(const Field& coarse, int batch, Pack* fine) = 0;
  /// The slots of the frozen elements of the finer level, in order.
  [[nodiscard]] virtual std::span<const int> frozen_slots() const = 0;
  /// Interpolates to the frozen elements alone, which fill the lanes of `frozen` in the order of
  /// frozen_slots().
  virtual void interpolate_frozen(const Field& coarse, Field& frozen) = 0;
  /// Gives `twigs` their children's solution, with the children's mean. Other elements keep their values. It
  /// must be called, in order, for all batches that hold children of these twigs.
  virtual void project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) = 0;
  /// Works like project(), but for a residual, which is weighted by the mass matrix. It conserves the sum.
  virtual void restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) = 0;
};

}  // namespace coppice
