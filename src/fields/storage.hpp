#pragma once

#include <cstddef>
#include <memory>

#include "coppice/pack.hpp"

// After the SIMD headers, which must be the first to include the intrinsics.
#include <Kokkos_Core.hpp>

namespace coppice {

/// Allocates `size` packs from Kokkos, all zero. Any thread may call this. Throws std::bad_alloc.
[[nodiscard]] std::shared_ptr<Pack> allocate_packs(std::size_t size);

/// Starts Kokkos unless the program has, and then ends it at exit. A run that begins with this scope leaves
/// no memory of Kokkos behind, so a program may end its own Kokkos afterwards.
class StorageScope {
 public:
  StorageScope();
  StorageScope(const StorageScope&) = delete;
  StorageScope& operator=(const StorageScope&) = delete;
  ~StorageScope();
};

}  // namespace coppice
