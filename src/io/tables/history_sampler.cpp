#include "io/tables/history_sampler.hpp"

#include <algorithm>

#include "io/together.hpp"
#include "results/exchange.hpp"
#include "results/sampler.hpp"

namespace coppice {

HistorySampler::HistorySampler(const CheckedCase& input) : input_(input) {
  for (const Point& probe : input.settings.output_schedule.probes) regions_.push_back({probe, probe});
  std::ranges::sort(regions_, {}, [](const Box& region) { return region.low.x; });
}

void HistorySampler::sample(const Simulation& run) {
  if (sinks_.empty()) return;
  const std::vector<double>& times = input_.output.times;
  const bool has_probes = !input_.output.probes.empty();
  const double slack = kRoundingOfEnd * run.time();
  const std::vector<Snapshot> passed = run.probe_samples();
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
    if (has_probes && !at_end) sample_probes(std::move(snapshot));
  }
  probe_before(run.time());
  if (has_probes) sample_probes(run.snapshot());
}

void HistorySampler::sample_probes(Snapshot snapshot) const {
  // This runs after every step, so the elements that are far from all probes in x are not even indexed.
  const double slack = (snapshot.mappings ? Box::unit(1) : snapshot.domain).resolution();
  std::erase_if(snapshot.elements, [&](const ElementSnapshot& element) {
    const auto next = std::ranges::lower_bound(regions_, element.box.low.x - slack, {},
                                               [](const Box& region) { return region.low.x; });
    return next == regions_.end() || next->low.x > element.box.high.x + slack;
  });
  const Ranks& ranks = input_.ranks();
  if (ranks.are_several()) snapshot = send_leaves(ranks, 0, snapshot, regions_);
  on_first(ranks, [&] {
    const LeafIndex index(snapshot);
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
