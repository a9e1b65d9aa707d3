#include "library/collector.hpp"

#include <utility>

#include "results/sampler.hpp"

namespace coppice {

Collector::Collector(const CheckedCase& input, const Job& job, detail::Naming naming)
    : input_(input), job_(job), naming_(std::move(naming)) {
  begin();
}

void Collector::begin() {
  kept_ = {.probes = empty_probes(naming_, input_.settings.problem.dimension()), .notes = input_.notes};
  lookout_.emplace(
      input_.output,
      [this](const Snapshot& snapshot) { kept_.profiles.push_back(profile_of(snapshot, naming_)); },
      [this](const Snapshot& snapshot) { add_probes(snapshot); });
  lookout_->look(job_.run());
}

void Collector::note(Job::Event event) {
  if (event == Job::Event::repeat) begin();
  if (event != Job::Event::step) return;
  const StepRecord& step = job_.step();
  kept_.steps.push_back({step.step, step.time, step.size, step.cycles, step.rejections, step.estimate_space,
                         step.estimate_time, step.active});
  kept_.steps.back().active.resize(job_.run().max_levels());
  lookout_->look(job_.run());
}

void Collector::add_probes(const Snapshot& snapshot) {
  const auto leaves = snapshot.leaves();
  Sampler sampler(leaves, naming_.variables());
  for (const Point place : input_.output.probes) {
    kept_.probes["t"].push_back(snapshot.time);
    kept_.probes["x"].push_back(place.x);
    if (place.dimension > 1) kept_.probes["y"].push_back(place.y);
    const std::vector<double>& values = sampler.at(place);
    for (std::size_t k = 0; k < values.size(); ++k) kept_.probes[naming_.names[k]].push_back(values[k]);
  }
}

Progress Collector::progress() const {
  return {profile_of(job_.run().snapshot(), naming_), kept_.steps.back()};
}

Solution Collector::finish(Snapshot end, std::string summary_json) {
  kept_.summary = detail::summary_of(std::move(summary_json));
  return {profile_of(std::move(end), naming_), std::make_shared<detail::SolutionData>(std::move(kept_))};
}

}  // namespace coppice
