#include "io/tables/row_merge.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <deque>
#include <map>

#include "io/together.hpp"
#include "ranks/route.hpp"

namespace coppice {
namespace {

/// In one round all ranks together send about `kBytesPerRound`. Each rank sends at least `kMinBytesOfRank`,
/// so that the latency of a message does not matter.
constexpr std::size_t kBytesPerRound = std::size_t{1} << 20U;
constexpr std::size_t kMinBytesOfRank = std::size_t{32} << 10U;

/// The key by which the rows of an element are sorted. The default key comes after all others.
struct RowKey {
  Vector numbers{HUGE_VAL};
  Position position = 0;

  auto operator<=>(const RowKey&) const = default;
};

/// In a message, this label precedes the rows of each element.
struct RowLabel {
  RowKey key;
  std::size_t bytes;
};

using Queue = std::deque<std::pair<RowKey, std::string>>;

RowKey key_in(RowOrder order, const ElementSnapshot& element) {
  if (order == RowOrder::of_leaves) return {leaf_order(element)};
  return {{1.0 * element.level, element.state == ElementState::frozen ? 1.0 : 0.0}, element.position};
}

/// The last key that this rank can send in one round. The key is infinite if the rank can send all its rows.
RowKey reach_of(const Queue& queue, int ranks) {
  std::size_t bytes = 0;
  for (const auto& [key, rows] : queue) {
    bytes += rows.size();
    if (bytes >= std::max(kBytesPerRound / ranks, kMinBytesOfRank)) return key;
  }
  return {};
}

std::string take_up_to(const RowKey& last, Queue& queue) {
  std::string bytes;
  for (; !queue.empty() && !(last < queue.front().first); queue.pop_front()) {
    const RowLabel label{queue.front().first, queue.front().second.size()};
    bytes.append(reinterpret_cast<const char*>(&label), sizeof(label)).append(queue.front().second);
  }
  return bytes;
}

std::multimap<RowKey, std::string_view> sort_rows(std::string_view bytes) {
  std::multimap<RowKey, std::string_view> sorted;
  for (RowLabel label{}; !bytes.empty(); bytes.remove_prefix(sizeof(label) + label.bytes)) {
    bytes.copy(reinterpret_cast<char*>(&label), sizeof(label));
    sorted.emplace(label.key, bytes.substr(sizeof(label), label.bytes));
  }
  return sorted;
}

}  // namespace

void merge_rows(const Ranks& ranks, std::span<const ElementSnapshot* const> elements, RowOrder order,
                const std::function<std::string(const ElementSnapshot&)>& rows,
                const std::function<void(std::string_view)>& write) {
  if (!ranks.are_several()) {
    for (const ElementSnapshot* element : elements) write(rows(*element));
    return;
  }
  // All rows are formatted first. Otherwise each rank would wait while another formats its rows.
  Queue queue;
  for (const ElementSnapshot* element : elements) queue.emplace_back(key_in(order, *element), rows(*element));
  for (RowKey last{{0}}; std::isfinite(last.numbers[0]);) {
    last = std::ranges::min(ranks.gather(reach_of(queue, ranks.size())));
    const std::string arrived = send_bytes(ranks, 0, take_up_to(last, queue));
    on_first(ranks, [&] {
      for (const auto& entry : sort_rows(arrived)) write(entry.second);
    });
  }
}

}  // namespace coppice
