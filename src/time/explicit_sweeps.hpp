#pragma once

#include <functional>
#include <span>

#include "time/explicit_scheme.hpp"
#include "time/slab.hpp"

namespace coppice {

/// Takes the steps of an ExplicitRule, in the fields of a slab with as many nodes.
///
/// The discretisation hands over each batch of a right-hand side while it is still in the cache, and one
/// kernel then does all that the sweep needs of it. The field of a node holds in turn the known part of the
/// node's value, that value, and its rate. The slab's last field holds the rate at the start. So a step needs
/// no further memory.
class ExplicitSweeps {
 public:
  /// What a step is to leave besides its end, which is the slab's last field.
  struct Extras {
    /// The collocation polynomial, of the degree N, at all of the slab's Radau nodes.
    bool polynomial = false;
    /// If not null, this field gets the end that one sweep less would have given.
    Field* previous_end = nullptr;
  };
  /// Writes the frozen elements of a field, for these weights of their values at the slab's times.
  using FrozenValues = std::function<void(std::span<const double> weights, Field& u)>;

  explicit ExplicitSweeps(const ExplicitRule& rule) : scheme_(explicit_scheme(rule)) {}

  [[nodiscard]] const ExplicitRule& rule() const { return scheme_.rule; }
  /// Takes a step from the slab's u_0, for which its discretisation must be set up. Leaves the fluxes and the
  /// sources that it has applied in the slab.
  void advance(Slab& slab, double step, Extras extras, const FrozenValues& frozen = {});

 private:
  const ExplicitScheme& scheme_;
  FaceField flux_;  // of one stage
};

}  // namespace coppice
