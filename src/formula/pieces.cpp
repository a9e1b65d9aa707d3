#include "formula/pieces.hpp"

#include <algorithm>
#include <cmath>

#include "formula/work.hpp"

namespace coppice::formula {
namespace {

/// Enough for a table of hourly values over ten years.
constexpr int kMaxRoughOfThoroughSearch = 100'000;
/// About a sixth of a second. The users of the pieces do as much work again for every mesh, or over all
/// steps.
constexpr Work kMaxWorkOfThoroughSearch = 500'000'000;

}  // namespace

std::vector<Piece> split(Interval whole, const Splitting& splitting,
                         const std::function<bool(Interval)>& is_rough) {
  std::vector<Piece> pieces;
  std::vector<Interval> open{whole};
  std::vector<Interval> halves;
  for (; !open.empty(); open.swap(halves)) {
    halves.clear();
    const bool too_many = std::ssize(open) > 2 * splitting.max_rough;
    for (const Interval span : open) {
      const double minimum =
          std::max(splitting.min_width, splitting.min_relative_width * std::abs(span.middle()));
      const bool rough = !too_many && is_rough(span);
      if (rough && span.width() > minimum) {
        halves.insert(halves.end(), {{span.low, span.middle()}, {span.middle(), span.high}});
      } else {
        pieces.push_back({span, rough, too_many});
      }
    }
  }
  std::ranges::sort(pieces, {}, [](const Piece& piece) { return piece.span.low; });
  return pieces;
}

std::vector<Piece> split_thoroughly(Interval whole, Splitting splitting,
                                    const std::function<bool(Interval)>& is_rough) {
  std::vector<Piece> pieces = split(whole, splitting, is_rough);
  if (is_complete(pieces)) return pieces;
  splitting.max_rough = kMaxRoughOfThoroughSearch;
  const Work limit = work_so_far() + kMaxWorkOfThoroughSearch;
  std::vector<Piece> all =
      split(whole, splitting, [&](Interval span) { return work_so_far() < limit && is_rough(span); });
  return work_so_far() < limit && is_complete(all) ? all : pieces;
}

bool is_complete(const std::vector<Piece>& pieces) {
  return std::ranges::none_of(pieces, &Piece::is_unexamined);
}

}  // namespace coppice::formula
