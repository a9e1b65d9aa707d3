#include "space/field.hpp"

#include <cstddef>
#include <optional>

namespace coppice {
namespace {

/// Starts Kokkos unless the program has, and ends it at exit.
void start_kokkos() {
  static const auto guard = Kokkos::is_initialized()
                                ? std::nullopt
                                : std::make_optional<Kokkos::ScopeGuard>(Kokkos::InitArguments{});
}

}  // namespace

void PackArray::resize(int rows, int columns) {
  if (rows == this->rows() && columns == this->columns()) return;
  const std::size_t size = static_cast<std::size_t>(rows) * columns;
  if (size > storage_.size()) {
    start_kokkos();
    const std::size_t headroom = storage_.size() == 0 ? 0 : size / 4;
    storage_ = {};
    storage_ = decltype(storage_)("coppice::PackArray", size + headroom);
  }
  view_ = decltype(view_)(storage_.data(), rows, columns);
}

void PackArray::fill(double value) {
  Pack* to = data();
  for (int k = 0, n = size(); k < n; ++k) to[k] = Pack(value);
}

void PackArray::assign(const PackArray& other) { assign_scaled(1, other); }

void PackArray::assign_scaled(double factor, const PackArray& other) {
  resize(other.rows(), other.columns());
  Pack* to = data();
  const Pack* from = other.data();
  for (int k = 0, n = size(); k < n; ++k) to[k] = factor * from[k];
}

void PackArray::add_scaled(double factor, const PackArray& other) {
  Pack* to = data();
  const Pack* from = other.data();
  for (int k = 0, n = size(); k < n; ++k) to[k] += factor * from[k];
}

}  // namespace coppice
