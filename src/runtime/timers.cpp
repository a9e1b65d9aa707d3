#include "runtime/timers.hpp"

namespace coppice {

void Timers::start(Phase phase) {
  running_ = phase;
  start_ = Clock::now();
}

void Timers::stop() {
  if (running_) totals_[static_cast<std::size_t>(*running_)] += Clock::now() - start_;
  running_.reset();
}

std::vector<Timers::Reading> Timers::readings() const {
  std::vector<Reading> result;
  for (const char* name :
       // In the order of Phase.
       {"set_up", "adapt", "prepare", "start", "iterate", "finish", "estimate", "output"}) {
    Clock::duration total = totals_[result.size()];
    if (running_ == static_cast<Phase>(result.size())) total += Clock::now() - start_;
    result.push_back({name, std::chrono::duration<double>(total).count()});
  }
  return result;
}

}  // namespace coppice
