#include "space/storage.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <optional>

namespace coppice {
namespace {

constexpr std::size_t kHugePage = (std::size_t{2} << 20U) / sizeof(Pack);

// A run has hundreds of small fields. On pages of their own, their page faults would take a tenth of a short
// run. AddressSanitizer sees only the ends of whole allocations.
#ifdef COPPICE_SANITIZE
constexpr std::size_t kMostShared = 0;
#else
constexpr std::size_t kMostShared = kHugePage / 16;
#endif

/// Hands out pieces of a huge page. Each piece keeps its page alive, and no piece is used twice.
class SharedPages {
 public:
  SharedPages() {
    Kokkos::push_finalize_hook([this] { block_ = {}; });
  }

  PackStorage take(std::size_t size) {
    if (next_ + size > end_) open_page();
    PackStorage piece = Kokkos::subview(block_, std::pair(next_, next_ + size));
    std::fill_n(piece.data(), size, Pack(0));
    next_ += size;
    return piece;
  }

 private:
  void open_page() {
    block_ =
        PackStorage(Kokkos::view_alloc(Kokkos::WithoutInitializing, "coppice::shared_page"), 2 * kHugePage);
    next_ = kHugePage - reinterpret_cast<std::uintptr_t>(block_.data()) / sizeof(Pack) % kHugePage;
    end_ = next_ + kHugePage;
#ifdef MADV_HUGEPAGE
    madvise(block_.data() + next_, kHugePage * sizeof(Pack), MADV_HUGEPAGE);
#endif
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
  return size <= kMostShared ? pages.take(size) : PackStorage("coppice::field", size);
}

}  // namespace coppice
