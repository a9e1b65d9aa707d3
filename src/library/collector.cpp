#include "library/collector.hpp"

#include <utility>

namespace coppice {

Collector::Collector(const CheckedCase& input, detail::Naming naming)
    : naming_(std::move(naming)),
      probe_columns_(naming_.probe_columns(input.settings.problem.dimension())),
      kept_{.notes = input.notes} {}

void Collector::note(Job::Event event, const Job& job) {
  if (event == Job::Event::repeat) kept_ = {.notes = kept_.notes};
  if (event != Job::Event::step) return;
  const StepRecord& step = job.step();
  kept_.steps.push_back({step.step, step.time, step.size, step.cycles, step.rejections, step.estimate_space,
                         step.estimate_time, step.active});
  kept_.steps.back().active.resize(job.run().max_levels());
}

void Collector::add_probe(const std::vector<double>& row) {
  for (std::size_t k = 0; k < row.size(); ++k) kept_.probes[probe_columns_[k]].push_back(row[k]);
}

Progress Collector::progress(const Job& job) const {
  return {profile_of(job.run().snapshot(), naming_), kept_.steps.back()};
}

Solution Collector::finish(Snapshot end, std::string summary_json) {
  for (const std::string& name : probe_columns_) kept_.probes.try_emplace(name);
  kept_.summary = detail::summary_of(std::move(summary_json));
  return {profile_of(std::move(end), naming_), std::make_shared<detail::SolutionData>(std::move(kept_))};
}

}  // namespace coppice
