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

/// A reusable pattern of messages between ranks, on a Tpetra::Distributor. An item is a fixed count of
/// numbers, and items arrive in the order of their senders. Sending involves only the ranks at both ends.
class Route {
 public:
  /// A route without items.
  Route() = default;
  /// `destinations` has the rank to which each item goes. Collective.
  Route(const Ranks& ranks, const std::vector<int>& destinations);
  /// A symmetric route: item k goes to the rank `partners[k]`, which sends a counterpart back, in the same
  /// order. The partners must ascend.
  [[nodiscard]] static Route between(const Ranks& ranks, const std::vector<int>& partners);
  /// The route that takes an answer to each item back to its sender.
  [[nodiscard]] Route reversed() const;

  [[nodiscard]] int departures() const { return static_cast<int>(out_.ranks.size()); }
  [[nodiscard]] int arrivals() const { return static_cast<int>(in_.ranks.size()); }
  [[nodiscard]] bool is_idle() const { return departures() + arrivals() == 0; }
  /// The sender of an item that arrives.
  [[nodiscard]] int source(int item) const { return in_.ranks[in_.rows[item]]; }

  // To send items of `width` numbers, call these five in order. Other work may go on between post() and
  // wait().
  void open(int width) const;
  [[nodiscard]] double* out(int item) const { return out_.row(item, width_); }
  void post() const;
  void wait() const;
  /// The numbers of an item that has arrived, valid until the next open().
  [[nodiscard]] const double* in(int item) const { return in_.row(item, width_); }

  /// Opens, posts and waits. `fill(item, numbers)` writes each item that leaves.
  template <class Fill>
  void send(int width, Fill fill) const {
    open(width);
    for (int item = 0; item < departures(); ++item) fill(item, out(item));
    post();
    wait();
  }

  /// Sends items of any trivially copyable type, and returns the items that arrive.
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

    std::vector<int> ranks{};  ///< the rank at the other end of each row, ascending
    std::vector<int> rows{};   ///< the row of each item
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
