#pragma once

#include <vector>

#include "fields/field.hpp"
#include "fields/mass.hpp"

namespace coppice {

/// The shape of the fields on one level: all that the time integrators know of space.
struct Layout {
  int components = 0;
  int points = 0;  ///< the nodes of an element
  int batches = 0;
  int active_batches = 0;  ///< the leading batches, which hold all active elements
  int face_batches = 0;
  int active_count = 0;
  /// Whether terms other than fluxes and data change the totals. A FaceField of fluxes then has a further row
  /// for each component, with what these terms produce in the element of each slot.
  bool produces = false;
  Mass mass{};  ///< 𝓜 in 𝓜 u' = r(u). The totals that it weights are conserved
  Mass norm{};  ///< the weights of the quadrature alone, for L2 norms
  // The lanes of each batch that hold an element of each kind.
  std::vector<Mask> exists{};
  std::vector<Mask> active{};
  std::vector<Mask> twig{};
  std::vector<Mask> leaf{};

  [[nodiscard]] int entries() const { return components * points; }
  void shape(Field& field) const { field.resize(batches, entries()); }
  void shape(FaceField& field) const { field.resize(produces ? 2 * components : components, face_batches); }
  /// Shapes a field for the active batches alone. Frozen elements have no right-hand sides and corrections.
  void shape_active(Field& field) const { field.resize(active_batches, entries()); }
  void shape(Rate& rate) const {
    shape_active(rate.values);
    shape(rate.flux);
  }

  /// The row of a FaceField that holds the production of a component.
  [[nodiscard]] int production_row(int component) const { return components + component; }
  /// The mean of one component on one element, weighted by the mass matrix.
  [[nodiscard]] double mean(const Field& u, int slot, int component) const;
  /// Changes the total of one component on one element by `amount`, by adding a constant.
  void shift(Field& u, int slot, int component, double amount) const;
  /// to = from on the active elements.
  void copy_active(const Field& from, Field& to) const;
  /// to = a + b on the active elements.
  void sum_on_active(const Field& a, const Field& b, Field& to) const;
};

/// Calls `visit(k, entry, mass)` for pack k of the active batches of every field of this layout, with the
/// mass of its batch.
template <class Visit>
void for_each_entry(const Layout& layout, Visit visit) {
  for (int b = 0, batches = layout.active_batches, entries = layout.entries(); b < batches; ++b) {
    const Mass::OfBatch mass = layout.mass[b];
    for (int entry = 0; entry < entries; ++entry) visit(b * entries + entry, entry, mass);
  }
}

}  // namespace coppice
