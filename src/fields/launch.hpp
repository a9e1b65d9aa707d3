#pragma once

#include <cstddef>

#include "fields/storage.hpp"

namespace coppice {

/// Calls `body(batch)` as a labelled Kokkos kernel, which Kokkos's tools can time. The batches come in order,
/// on this thread, so a body may add to a sum or use scratch memory.
template <std::size_t Size, class Body>
void for_each_batch(const char (&label)[Size], int batches, const Body& body) {
  static_assert(Size <= 16, "Kokkos takes a std::string, which would allocate for a longer label");
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Kokkos::Serial, Kokkos::IndexType<int>>(0, batches), body);
}

}  // namespace coppice
