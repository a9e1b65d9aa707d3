#include "fields/storage.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <new>
#include <optional>
#include <utility>

#include "runtime/memory.hpp"

namespace coppice {
namespace {

using PackView = Kokkos::View<Pack*, Kokkos::HostSpace>;

constexpr std::size_t kHugePage = (std::size_t{2} << 20U) / sizeof(Pack);

// Fields of up to this many packs share huge pages. A run has hundreds of small fields, and on pages of their
// own their page faults would take a tenth of a short run. Sanitized builds share nothing, because
// AddressSanitizer sees only the ends of whole allocations.
#ifdef COPPICE_SANITIZE
constexpr std::size_t kMaxShared = 0;
#else
constexpr std::size_t kMaxShared = kHugePage / 4;
#endif

/// A field that outgrows its piece of a page leaves a hole, and a rank's part of a level is often small
/// enough to share a page. So once a run has filled this many pages and is no longer short, only far smaller
/// fields share.
constexpr int kPagesOfShortRun = 2;
constexpr std::size_t kMaxSharedLater = kMaxShared / 16;

void start_kokkos() {
  static std::mutex mutex;
  static std::optional<Kokkos::ScopeGuard> guard;
  const std::scoped_lock lock(mutex);
  if (!Kokkos::is_initialized()) guard.emplace();
}

/// The number of packs from this address to the start of the next huge page.
std::size_t to_huge_page(const Pack* packs) {
  return kHugePage - reinterpret_cast<std::uintptr_t>(packs) / sizeof(Pack) % kHugePage;
}

/// Memory that is not yet touched, on huge pages wherever a whole one fits. A shared pointer owns the view,
/// because a serial Kokkos counts the copies of a view without atomics.
std::shared_ptr<Pack> reserve(std::size_t size) {
  require_memory(size * sizeof(Pack));
  start_kokkos();
  std::shared_ptr<PackView> view;
  try {
    view =
        std::make_shared<PackView>(Kokkos::view_alloc(Kokkos::WithoutInitializing, "coppice::fields"), size);
  } catch (const std::runtime_error&) {
    throw std::bad_alloc();  // Kokkos has caught the original, and wrapped it in its own message
  }
#ifdef MADV_HUGEPAGE
  if (const std::size_t first = to_huge_page(view->data()); first + kHugePage <= size)
    madvise(view->data() + first, (size - first) * sizeof(Pack), MADV_HUGEPAGE);
#endif
  return {view, view->data()};
}

/// Hands out pieces of a huge page. Each piece keeps its page alive, and no piece is used twice.
class SharedPages {
 public:
  [[nodiscard]] std::size_t max_size() const {
    return opened_ <= kPagesOfShortRun ? kMaxShared : kMaxSharedLater;
  }
  std::shared_ptr<Pack> take(std::size_t size) {
    if (!page_ || used_ + size > kHugePage) open_page();
    return {page_, page_.get() + std::exchange(used_, used_ + size)};
  }

 private:
  /// A page that is done with goes back to the system. malloc would keep it, and may put the next elsewhere.
  void open_page() {
    const std::shared_ptr<Pack> block = reserve(2 * kHugePage);
    page_.reset(block.get() + to_huge_page(block.get()),
                [block](Pack* page) { madvise(page, kHugePage * sizeof(Pack), MADV_DONTNEED); });
    used_ = 0;
    ++opened_;
  }

  std::shared_ptr<Pack> page_;
  std::size_t used_ = 0;
  int opened_ = 0;
};

/// Each thread has its own pages, so that runs side by side share no cache line and wait for no lock.
thread_local SharedPages pages_of_thread;

}  // namespace

std::shared_ptr<Pack> allocate_packs(std::size_t size) {
  auto packs = size <= pages_of_thread.max_size() ? pages_of_thread.take(size) : reserve(size);
  std::fill_n(packs.get(), size, Pack(0));
  return packs;
}

StorageScope::StorageScope() { start_kokkos(); }
StorageScope::~StorageScope() { pages_of_thread = {}; }

}  // namespace coppice
