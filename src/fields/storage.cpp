#include "fields/storage.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <optional>

#include "runtime/memory.hpp"

namespace coppice {
namespace {

constexpr std::size_t kHugePage = (std::size_t{2} << 20U) / sizeof(Pack);

// A run has hundreds of small fields. On pages of their own, their page faults would take a tenth of a short
// run. AddressSanitizer sees only the ends of whole allocations.
#ifdef COPPICE_SANITIZE
constexpr std::size_t kMostShared = 0;
#else
constexpr std::size_t kMostShared = kHugePage / 4;
#endif

/// The packs from the start of a view to its first huge page.
std::size_t to_huge_page(const PackStorage& view) {
  return kHugePage - reinterpret_cast<std::uintptr_t>(view.data()) / sizeof(Pack) % kHugePage;
}

/// Memory that is not yet touched, on huge pages wherever a whole one fits.
PackStorage reserve(std::size_t size) {
  require_memory(size * sizeof(Pack));
  PackStorage view;
  try {
    view = PackStorage(Kokkos::view_alloc(Kokkos::WithoutInitializing, "coppice::fields"), size);
  } catch (const std::runtime_error&) {
    throw std::bad_alloc();  // which Kokkos has caught, and wrapped in its own message
  }
#ifdef MADV_HUGEPAGE
  if (const std::size_t first = to_huge_page(view); first + kHugePage <= size)
    madvise(view.data() + first, (size - first) * sizeof(Pack), MADV_HUGEPAGE);
#endif
  return view;
}

/// Hands out pieces of a huge page. Each piece keeps its page alive, and no piece is used twice.
class SharedPages {
 public:
  SharedPages() {
    Kokkos::push_finalize_hook([this] { block_ = {}; });
  }

  PackStorage take(std::size_t size) {
    if (next_ + size > end_) open_page();
    PackStorage piece = Kokkos::subview(block_, std::pair(next_, next_ + size));
    next_ += size;
    return piece;
  }

 private:
  void open_page() {
    block_ = reserve(2 * kHugePage);
    next_ = to_huge_page(block_);
    end_ = next_ + kHugePage;
  }

  PackStorage block_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

/// In this order, so that Kokkos ends while the pages are still there to be released.
struct Runtime {
  SharedPages pages;
  std::optional<Kokkos::ScopeGuard> guard;

  Runtime() {
    if (!Kokkos::is_initialized()) guard.emplace(Kokkos::InitArguments{});
  }
};

Runtime& runtime() {
  static Runtime instance;
  return instance;
}

}  // namespace

void start_kokkos() { runtime(); }

PackStorage allocate_packs(std::size_t size) {
  SharedPages& pages = runtime().pages;
  PackStorage packs = size <= kMostShared ? pages.take(size) : reserve(size);
  std::fill_n(packs.data(), size, Pack(0));
  return packs;
}

}  // namespace coppice
