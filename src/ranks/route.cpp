#include "ranks/route.hpp"

#include <Tpetra_Distributor.hpp>

#include <algorithm>
#include <array>
#include <numeric>

#include "ranks/communicator.hpp"

namespace coppice {
namespace {

std::vector<int> count_to(std::size_t size) {
  std::vector<int> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// The sends of this distributor do not block, so that work can go on while the messages travel.
std::shared_ptr<Tpetra::Distributor> make_distributor(const Ranks& ranks) {
  static const Teuchos::RCP<Teuchos::ParameterList> options = [] {
    auto list = Teuchos::parameterList();
    list->set("Send type", "Isend");
    return list;
  }();
  return std::make_shared<Tpetra::Distributor>(ranks.communicator().comm, options);
}

}  // namespace

Route::Route(const Ranks& ranks, const std::vector<int>& destinations) : ranks_(ranks) {
  std::vector<int> order = count_to(destinations.size());
  std::ranges::stable_sort(order, {}, [&](int item) { return destinations[item]; });
  out_.rows.resize(order.size());
  for (const int item : order) {
    out_.rows[item] = departures();
    out_.ranks.push_back(destinations[item]);
  }
  if (ranks.are_several()) {
    distributor_ = make_distributor(ranks);
    ++ranks.traffic().routes;
    const Waiting waiting(ranks.traffic());
    distributor_->createFromSends(Teuchos::arrayViewFromVector(out_.ranks));
    for (int k = 0; k < distributor_->getProcsFrom().size(); ++k)
      in_.ranks.insert(in_.ranks.end(), distributor_->getLengthsFrom()[k], distributor_->getProcsFrom()[k]);
  } else {
    in_.ranks = out_.ranks;
  }
  in_.rows = count_to(in_.ranks.size());
}

Route::Route(Ranks ranks, End out, End in)
    : ranks_(std::move(ranks)), out_(std::move(out)), in_(std::move(in)) {
  if (!ranks_.are_several() || is_idle()) return;
  distributor_ = make_distributor(ranks_);
  distributor_->createFromSendsAndRecvs(Teuchos::arrayViewFromVector(out_.ranks),
                                        Teuchos::arrayViewFromVector(in_.ranks));
}

Route Route::between(const Ranks& ranks, const std::vector<int>& partners) {
  const End end{partners, count_to(partners.size())};
  return {ranks, end, end};
}

Route Route::reversed() const { return {ranks_, {in_.ranks, in_.rows}, {out_.ranks, out_.rows}}; }

void Route::open(int width) const {
  width_ = width;
  for (const End* end : {&out_, &in_})
    end->buffer.resize(std::max(end->buffer.size(), end->ranks.size() * width));
}

void Route::post() const {
  if (is_idle()) return;
  if (!distributor_) return in_.buffer.swap(out_.buffer);
  using Buffer = Kokkos::View<double*, Kokkos::HostSpace>;
  const auto view = [this](const End& end) { return Buffer(end.buffer.data(), end.ranks.size() * width_); };
  distributor_->doPosts(view(out_), width_, view(in_));
  const auto [first_own, last_own] = std::equal_range(out_.ranks.begin(), out_.ranks.end(), ranks_.rank());
  Traffic& traffic = ranks_.traffic();
  traffic.messages += static_cast<double>(distributor_->getNumSends());
  traffic.bytes += static_cast<double>((departures() - (last_own - first_own)) * width_ * sizeof(double));
}

void Route::wait() const {
  if (is_idle() || !distributor_) return;
  const Waiting waiting(ranks_.traffic());
  distributor_->doWaits();
}

std::string send_bytes(const Ranks& ranks, int destination, std::string_view bytes) {
  struct Block {
    std::size_t size;
    std::array<char, 4088> bytes;  // so that a block takes 4 KiB
  };
  std::vector<Block> blocks;
  for (; !bytes.empty(); bytes.remove_prefix(blocks.back().size)) {
    Block& block = blocks.emplace_back();
    block.size = bytes.copy(block.bytes.data(), block.bytes.size());
  }
  std::string arrived;
  for (const Block& block : Route(ranks, std::vector(blocks.size(), destination)).carry(blocks))
    arrived.append(block.bytes.data(), block.size);
  return arrived;
}

}  // namespace coppice
