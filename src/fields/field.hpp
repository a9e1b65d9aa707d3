#pragma once

#include <memory>

#include "fields/lanes.hpp"
#include "fields/storage.hpp"

namespace coppice {

/// A two-dimensional array of packs in a Kokkos view. Resizing loses the contents, and allocates only if the
/// array outgrows all its earlier sizes. It can be moved, but is copied only by assign().
class PackArray {
 public:
  PackArray() = default;
  PackArray(PackArray&&) noexcept = default;
  PackArray& operator=(PackArray&&) noexcept = default;

  void resize(int rows, int columns) {
    if (rows != this->rows() || columns != this->columns()) reshape(rows, columns);
  }

  [[nodiscard]] int rows() const { return view_.extent_int(0); }
  [[nodiscard]] int columns() const { return view_.extent_int(1); }
  [[nodiscard]] int size() const { return rows() * columns(); }
  [[nodiscard]] Pack* data() { return view_.data(); }
  [[nodiscard]] const Pack* data() const { return view_.data(); }
  [[nodiscard]] Pack* operator[](int row) { return &view_(row, 0); }
  [[nodiscard]] const Pack* operator[](int row) const { return &view_(row, 0); }
  /// Sanitized builds check both indices.
  [[nodiscard]] Pack& operator()(int row, int column) { return view_(row, column); }
  [[nodiscard]] const Pack& operator()(int row, int column) const { return view_(row, column); }

  void fill(double value);
  /// Takes the shape and the contents of `other`.
  void assign(const PackArray& other) { assign_scaled(1, other); }
  void assign_scaled(double factor, const PackArray& other);
  /// `other` may have fewer rows.
  void add_scaled(double factor, const PackArray& other);

 private:
  void reshape(int rows, int columns);

  std::shared_ptr<Pack> storage_;
  std::size_t capacity_ = 0;
  // A sweep swaps fields at every node, and a view that owns its memory is slow to move.
  Kokkos::View<Pack**, Kokkos::LayoutRight, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> view_;
};

/// Numbers on the elements of a level. `field[b]` holds the entries of batch b, the elements in the slots b
/// kLanes to (b + 1) kLanes - 1, one to a lane. A solution has entry c n + i for component c at node i of n.
/// The lanes beyond the last element are meaningless, and may be NaN.
class Field : public PackArray {
 public:
  [[nodiscard]] int batches() const { return rows(); }
  [[nodiscard]] int entries() const { return columns(); }
  [[nodiscard]] double& at(int slot, int entry) { return lane((*this)(slot / kLanes, entry), slot % kLanes); }
  [[nodiscard]] double at(int slot, int entry) const {
    return lane((*this)(slot / kLanes, entry), slot % kLanes);
  }
};

/// Numbers on the faces of a level. The grid numbers them, and `field[c][b]` is component c on the faces
/// b kLanes to (b + 1) kLanes - 1.
class FaceField : public PackArray {
 public:
  [[nodiscard]] double& at(int face, int component) { return lanes((*this)[component])[face]; }
  [[nodiscard]] double at(int face, int component) const { return lanes((*this)[component])[face]; }
};

/// A right-hand side, weighted by the mass matrix, with the numerical flux that it applies at each face.
struct Rate {
  Field values;
  FaceField flux;

  void assign(const Rate& other) {
    values.assign(other.values);
    flux.assign(other.flux);
  }
  void assign_scaled(double factor, const Rate& other) {
    values.assign_scaled(factor, other.values);
    flux.assign_scaled(factor, other.flux);
  }
  void add_scaled(double factor, const Rate& other) {
    values.add_scaled(factor, other.values);
    flux.add_scaled(factor, other.flux);
  }
  void clear() {
    values.fill(0);
    flux.fill(0);
  }
};

}  // namespace coppice
