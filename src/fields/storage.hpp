#pragma once

#include <cstddef>

#include "coppice/pack.hpp"

// After the SIMD headers, which must be the first to include the intrinsics.
#include <Kokkos_Core.hpp>

namespace coppice {

using PackStorage = Kokkos::View<Pack*, Kokkos::HostSpace>;

/// Starts Kokkos unless the program has, and ends it at exit.
void start_kokkos();

/// A view of `size` packs, all zero. Throws std::bad_alloc.
[[nodiscard]] PackStorage allocate_packs(std::size_t size);

}  // namespace coppice
