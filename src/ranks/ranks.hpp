#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "ranks/traffic.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {

struct Communicator;

/// The processes that share some work. By default that is this one alone, which never calls MPI.
///
/// A member that involves other ranks is *collective*: all must call it, in the same order. Its result has
/// the same bits on all, so whatever is decided from it is decided alike.
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::shared_ptr<const Communicator> communicator);

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool are_several() const { return size_ > 1; }
  [[nodiscard]] const Communicator& communicator() const { return *communicator_; }

  /// A copy of these ranks whose traffic is counted under a level, or under no level for -1.
  [[nodiscard]] Ranks for_level(int level) const;
  /// The ranks that pass true for `member`. Each of the other ranks gets a Ranks of itself alone.
  [[nodiscard]] Ranks subset(bool member) const;

  // Reductions over all ranks. Those on a span work in place, entry by entry. A maximum ignores NaN.
  void sum(std::span<double> values) const {
    if (are_several()) reduce(Operation::sum, values);
  }
  void max(std::span<double> values) const {
    if (are_several()) reduce(Operation::max, values);
  }
  void min(std::span<std::uint8_t> values) const;
  [[nodiscard]] double sum(double value) const { return sum({&value, 1}), value; }
  [[nodiscard]] double max(double value) const { return max({&value, 1}), value; }
  [[nodiscard]] double min(double value) const { return -max(-value); }
  [[nodiscard]] bool any(bool holds) const { return are_several() ? max(holds ? 1.0 : 0.0) > 0 : holds; }
  /// The lowest rank on which something holds.
  [[nodiscard]] std::optional<int> first_where(bool holds) const;
  /// The `location` that the rank with the largest `value` passes.
  [[nodiscard]] Point point_of_max(double value, Point location) const;

  /// Returns the text of the rank `sender` on all ranks.
  [[nodiscard]] std::string broadcast(int sender, std::string text) const;
  /// Returns the values of all ranks, in their order.
  template <class Value>
  [[nodiscard]] std::vector<Value> gather(const Value& value) const {
    static_assert(std::is_trivially_copyable_v<Value>);
    std::vector<Value> values(size_, value);
    if (are_several()) gather_bytes(&value, sizeof(Value), values.data());
    return values;
  }

  /// Does some work that involves no other rank. If the work throws Breakdown on any rank, all ranks throw
  /// the Breakdown of the lowest such rank.
  template <class Work>
  void together(Work work) const {
    if (!are_several()) return work();
    std::optional<Breakdown> breakdown;
    try {
      work();
    } catch (const Breakdown& own) {
      breakdown = own;
    }
    throw_first(breakdown);
  }

  /// This rank's traffic counters for the level of for_level(). There must be several ranks.
  [[nodiscard]] Traffic& traffic() const;
  [[nodiscard]] TrafficReport report() const;

 private:
  enum class Operation { sum, max };

  void reduce(Operation operation, std::span<double> values) const;
  void gather_bytes(const void* own, int size, void* all) const;
  void throw_first(const std::optional<Breakdown>& own) const;

  std::shared_ptr<const Communicator> communicator_;
  int rank_ = 0;
  int size_ = 1;
  int account_ = 0;
};

}  // namespace coppice
