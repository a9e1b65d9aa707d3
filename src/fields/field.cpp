#include "fields/field.hpp"

#include <cstddef>

namespace coppice {

void PackArray::reshape(int rows, int columns) {
  // The right faces of a last batch that is not full reach one lane beyond a FaceField.
  const std::size_t size = static_cast<std::size_t>(rows) * columns + 1;
  if (!storage_ || size > capacity_) {
    capacity_ = storage_ ? size + size / 4 : size;
    view_ = {};
    storage_.reset();
    storage_ = allocate_packs(capacity_);
  }
  view_ = decltype(view_)(storage_.get(), rows, columns);
}

void PackArray::fill(double value) {
  Pack* to = data();
#pragma GCC unroll 4
  for (int k = 0, n = size(); k < n; ++k) to[k] = Pack(value);
}

void PackArray::assign_scaled(double factor, const PackArray& other) {
  resize(other.rows(), other.columns());
  Pack* to = data();
  const Pack* from = other.data();
#pragma GCC unroll 4
  for (int k = 0, n = size(); k < n; ++k) to[k] = factor * from[k];
}

void PackArray::add_scaled(double factor, const PackArray& other) {
  Pack* to = data();
  const Pack* from = other.data();
#pragma GCC unroll 4
  for (int k = 0, n = other.size(); k < n; ++k) to[k] += factor * from[k];
}

}  // namespace coppice
