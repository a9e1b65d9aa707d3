#include "io/tables/row_merge.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <tuple>

#include "io/together.hpp"
#include "ranks/route.hpp"

namespace coppice {
namespace {

/// What all ranks send at once, give or take an element. Each sends at least enough to hide the latency.
constexpr std::size_t kBytesPerRound = std::size_t{1} << 20U;
constexpr std::size_t kMinBytesOfRank = std::size_t{32} << 10U;

struct RowKey {
  double major = HUGE_VAL;
  double minor = 0;
  Position position = 0;

  bool operator<(const RowKey& other) const {
    return std::tie(major, minor, position) < std::tie(other.major, other.minor, other.position);
  }
};

/// Goes before the rows of an element.
struct RowLabel {
  RowKey key;
  std::size_t bytes;
};

using Queue = std::deque<std::pair<RowKey, std::string>>;

RowKey key_in(RowOrder order, const ElementSnapshot& element) {
  if (order == RowOrder::of_leaves) return {element.bottom, element.left};
  return {1.0 * element.level, element.state == ElementState::frozen ? 1.0 : 0.0, element.position};
}

/// The last key that this rank can send in one round. It is infinite if that is all.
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
  // All at first, or the ranks would take turns at it.
  Queue queue;
  for (const ElementSnapshot* element : elements) queue.emplace_back(key_in(order, *element), rows(*element));
  for (RowKey last{0}; std::isfinite(last.major);) {
    const std::vector<RowKey> reaches = ranks.gather(reach_of(queue, ranks.size()));
    last = *std::min_element(reaches.begin(), reaches.end());
    const std::string arrived = send_bytes(ranks, 0, take_up_to(last, queue));
    on_first(ranks, [&] {
      for (const auto& entry : sort_rows(arrived)) write(entry.second);
    });
  }
}

}  // namespace coppice
