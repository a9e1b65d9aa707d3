#include "ranks/ranks.hpp"

#include <Teuchos_CommHelpers.hpp>

#include <algorithm>
#include <cmath>

#include "ranks/communicator.hpp"

namespace coppice {

Ranks::Ranks(std::shared_ptr<const Communicator> communicator)
    : communicator_(std::move(communicator)),
      rank_(communicator_->comm->getRank()),
      size_(communicator_->comm->getSize()) {}

Ranks Ranks::for_level(int level) const {
  Ranks same = *this;
  same.account_ = level + 1;
  return same;
}

Ranks Ranks::subset(bool member) const {
  if (!are_several()) return {};
  const Waiting waiting(traffic());
  const Teuchos::RCP<const Teuchos::Comm<int>> part = communicator_->comm->split(member ? 0 : -1, rank_);
  if (!member) return {};
  return Ranks(std::make_shared<Communicator>(Communicator{part, communicator_->accounts}))
      .for_level(account_ - 1);
}

void Ranks::reduce(Operation operation, std::span<double> values) const {
  // What MPI makes of NaN in a maximum depends on the order, which differs from rank to rank.
  std::vector<double> own(values.begin(), values.end());
  if (operation == Operation::max)
    std::ranges::replace_if(own, [](double value) { return std::isnan(value); }, -HUGE_VAL);
  ++traffic().reductions;
  const Waiting waiting(traffic());
  Teuchos::reduceAll(*communicator_->comm,
                     operation == Operation::sum ? Teuchos::REDUCE_SUM : Teuchos::REDUCE_MAX,
                     static_cast<int>(own.size()), own.data(), values.data());
}

void Ranks::min(std::span<std::uint8_t> values) const {
  if (!are_several()) return;
  ++traffic().reductions;
  const Waiting waiting(traffic());
  // Teuchos takes bytes for text, which has no minimum.
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_UINT8_T, MPI_MIN,
                communicator_->raw());
}

std::optional<int> Ranks::first_where(bool holds) const {
  const auto first = static_cast<int>(min(holds ? rank_ : size_));
  return first < size_ ? std::optional(first) : std::nullopt;
}

Point Ranks::point_of_max(double value, Point location) const {
  return gather(location)[first_where(value == max(value)).value_or(0)];
}

std::string Ranks::broadcast(int sender, std::string text) const {
  if (!are_several()) return text;
  ++traffic().reductions;
  const Waiting waiting(traffic());
  auto length = static_cast<int>(text.size());
  Teuchos::broadcast(*communicator_->comm, sender, 1, &length);
  text.resize(length);
  if (length > 0) Teuchos::broadcast(*communicator_->comm, sender, length, text.data());
  return text;
}

void Ranks::gather_bytes(const void* own, int size, void* all) const {
  ++traffic().reductions;
  const Waiting waiting(traffic());
  communicator_->comm->gatherAll(size, static_cast<const char*>(own), size * size_, static_cast<char*>(all));
}

void Ranks::throw_first(const std::optional<Breakdown>& own) const {
  const std::optional<int> first = first_where(own.has_value());
  if (!first) return;
  const Breakdown sent = own.value_or(Breakdown({}, "", {}));
  const Breakdown::Cause cause = gather(sent.cause)[*first];
  const Point location = gather(sent.location)[*first];
  throw Breakdown(cause, broadcast(*first, sent.what()), location);
}

Traffic& Ranks::traffic() const {
  std::deque<Traffic>& accounts = *communicator_->accounts;
  if (account_ >= std::ssize(accounts)) accounts.resize(account_ + 1);
  return accounts[account_];
}

TrafficReport Ranks::report() const {
  TrafficReport report{size_};
  if (!are_several()) return report;
  std::deque<Traffic> own = *communicator_->accounts;
  own.resize(static_cast<std::size_t>(max(static_cast<double>(own.size()))));
  for (const Traffic& account : own) {
    Traffic& mean = report.mean.emplace_back();
    Traffic& maximum = report.maximum.emplace_back();
    for (const Traffic& of_rank : gather(account)) {
      for (double Traffic::* count :
           {&Traffic::messages, &Traffic::bytes, &Traffic::reductions, &Traffic::routes, &Traffic::partitions,
            &Traffic::waiting, &Traffic::steps, &Traffic::elements, &Traffic::max_active}) {
        mean.*count += of_rank.*count / size_;
        maximum.*count = std::max(maximum.*count, of_rank.*count);
      }
    }
  }
  return report;
}

}  // namespace coppice
