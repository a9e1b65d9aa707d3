#include "runtime/timers.hpp"

#include <Teuchos_Time.hpp>

namespace coppice {

Timers::Timers() {
  for (const char* name :
       {"set_up", "adapt", "prepare", "start", "iterate", "finish", "estimate", "output"}) {  // as Phase
    timers_.push_back(std::make_unique<Teuchos::Time>(name));
  }
}

Timers::~Timers() = default;

void Timers::start(Phase phase) { timers_[static_cast<std::size_t>(phase)]->start(); }
void Timers::stop(Phase phase) { timers_[static_cast<std::size_t>(phase)]->stop(); }

std::vector<Timers::Reading> Timers::readings() const {
  std::vector<Reading> result;
  for (const auto& timer : timers_)
    result.push_back({timer->name(), timer->totalElapsedTime(timer->isRunning())});
  return result;
}

}  // namespace coppice
