#pragma once

#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "ranks/ranks.hpp"

namespace Tpetra {
class Distributor;
}

namespace coppice {

/// Takes items from rank to rank, again and again, by a Tpetra::Distributor. An item is some numbers, and
/// those that arrive are in the order of their senders. Sending involves only the ranks at both ends.
class Route {
 public:
  /// Without any items.
  Route() = default;
  /// For the rank that each item goes to. Collective.
  Route(const Ranks& ranks, const std::vector<int>& destinations);
  /// For items that each have a counterpart, in the same order, on their `partners`. Those must ascend.
  [[nodiscard]] static Route between(const Ranks& ranks, const std::vector<int>& partners);
  /// Takes an answer to each item back.
  [[nodiscard]] Route reversed() const;

  [[nodiscard]] int departures() const { return static_cast<int>(out_.ranks.size()); }
  [[nodiscard]] int arrivals() const { return static_cast<int>(in_.ranks.size()); }
  [[nodiscard]] bool is_idle() const { return departures() + arrivals() == 0; }
  /// The sender of an item that arrives.
  [[nodiscard]] int source(int item) const { return in_.ranks[in_.rows[item]]; }

  // One sending, in this order. Other work may go on between post() and wait().
  void open(int width) const;
  [[nodiscard]] double* out(int item) const { return out_.row(item, width_); }
  void post() const;
  void wait() const;
  /// Valid until the next sending.
  [[nodiscard]] const double* in(int item) const { return in_.row(item, width_); }

  /// All of that, with `fill(item, numbers)` for each item that leaves.
  template <class Fill>
  void send(int width, Fill fill) const {
    open(width);
    for (int item = 0; item < departures(); ++item) fill(item, out(item));
    post();
    wait();
  }

  /// The same for items of any plain type.
  template <class Item>
  [[nodiscard]] std::vector<Item> carry(const std::vector<Item>& items) const {
    static_assert(std::is_trivially_copyable_v<Item>);
    send((sizeof(Item) + sizeof(double) - 1) / sizeof(double),
         [&](int item, double* numbers) { std::memcpy(numbers, &items[item], sizeof(Item)); });
    std::vector<Item> arrived(arrivals());
    for (int item = 0; item < arrivals(); ++item)
      std::memcpy(static_cast<void*>(&arrived[item]), in(item), sizeof(Item));
    return arrived;
  }

 private:
  /// The items that leave, or those that arrive, as they lie in a buffer.
  struct End {
    [[nodiscard]] double* row(int item, std::size_t width) const { return &buffer[rows[item] * width]; }

    std::vector<int> ranks{};  ///< at the other end, ascending
    std::vector<int> rows{};   ///< of each item
    mutable std::vector<double> buffer{};
  };

  Route(Ranks ranks, End out, End in);

  Ranks ranks_;
  End out_;
  End in_;
  mutable int width_ = 0;
  std::shared_ptr<Tpetra::Distributor> distributor_;
};

/// Sends bytes to one rank, and returns those that have come from others, in their order. Collective.
[[nodiscard]] std::string send_bytes(const Ranks& ranks, int destination, std::string_view bytes);

}  // namespace coppice
