#include "io/tables/history_sampler.hpp"

#include <algorithm>

#include "io/together.hpp"
#include "results/exchange.hpp"
#include "results/sampler.hpp"

namespace coppice {

void HistorySampler::sample(const Simulation& run) {
  if (sinks_.empty()) return;
  const std::vector<double>& times = input_.output.times;
  const bool has_probes = !input_.output.probes.empty();
  const double slack = kRoundingOfEnd * run.time();
  const std::vector<Snapshot> passed = run.passed_probes();
  auto next = passed.begin();
  const auto probe_before = [&](double time) {
    for (; next != passed.end() && next->time <= time + slack; ++next) {
      if (next->time < time - slack) sample_probes(*next);
    }
  };
  for (; next_time_ < times.size() && times[next_time_] <= run.time() + slack; ++next_time_) {
    const double time = times[next_time_];
    const bool at_end = time >= run.time() - slack;
    Snapshot snapshot = at_end ? run.snapshot() : run.snapshot(time);
    snapshot.time = time;
    for (HistorySink* sink : sinks_) sink->add_profile(snapshot);
    probe_before(time);
    if (has_probes && !at_end) sample_probes(snapshot);
  }
  probe_before(run.time());
  if (has_probes) sample_probes(run.snapshot());
}

void HistorySampler::sample_probes(const Snapshot& snapshot) const {
  const Ranks& ranks = input_.ranks();
  Snapshot gathered;
  if (ranks.are_several()) {
    std::vector<Box> regions;
    for (const Point& probe : input_.settings.output_schedule.places) regions.push_back({probe, probe});
    gathered = send_leaves(ranks, 0, snapshot, regions);
  }
  on_first(ranks, [&] {
    const LeafIndex index(ranks.are_several() ? gathered : snapshot);
    Sampler sampler(index, Variables(*input_.settings.problem.equation));
    for (const Point& probe : input_.output.probes) {
      std::vector<double> row = row_at(probe, sampler.at(probe));
      row.insert(row.begin(), snapshot.time);
      for (HistorySink* sink : sinks_) sink->add_probe(row);
    }
  });
}

void HistorySampler::skip_past(const Simulation& run) {
  next_time_ = std::ranges::upper_bound(input_.output.times, run.time() * (1 + kRoundingOfEnd)) -
               input_.output.times.begin();
}

}  // namespace coppice
