#include "io/tables/lookout.hpp"

#include <algorithm>
#include <utility>

namespace coppice {

Lookout::Lookout(const OutputSettings& output, Take for_profile, Take for_probes)
    : output_(output), for_profile_(std::move(for_profile)), for_probes_(std::move(for_probes)) {}

void Lookout::look(const Simulation& run) {
  const std::vector<double>& times = output_.times;
  const bool has_probes = !output_.probes.empty();
  const double slack = kRoundingOfEnd * run.time();
  const std::vector<Snapshot> passed = run.passed_probes();
  auto next = passed.begin();
  const auto probe_before = [&](double time) {
    for (; next != passed.end() && next->time <= time + slack; ++next) {
      if (next->time < time - slack) for_probes_(*next);
    }
  };
  for (; next_time_ < times.size() && times[next_time_] <= run.time() + slack; ++next_time_) {
    const double time = times[next_time_];
    const bool at_end = time >= run.time() - slack;
    Snapshot snapshot = at_end ? run.snapshot() : run.snapshot(time);
    snapshot.time = time;
    for_profile_(snapshot);
    probe_before(time);
    if (has_probes && !at_end) for_probes_(snapshot);
  }
  probe_before(run.time());
  if (has_probes) for_probes_(run.snapshot());
}

void Lookout::skip_past(const Simulation& run) {
  next_time_ =
      std::ranges::upper_bound(output_.times, run.time() * (1 + kRoundingOfEnd)) - output_.times.begin();
}

}  // namespace coppice
