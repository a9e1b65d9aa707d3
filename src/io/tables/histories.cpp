#include "io/tables/histories.hpp"

#include <algorithm>

#include "io/tables/tables.hpp"

namespace coppice {

Histories::Histories(const CheckedCase& input, const Simulation& run, const std::filesystem::path& folder,
                     const Checkpoint* resumed)
    : input_(input) {
  const std::string header = history_header(*input.settings.problem.equation);
  const OutputSettings& output = input.output;
  const auto open = [&](std::optional<GrowingFile>& file, const char* name, bool wanted,
                        std::uint64_t Checkpoint::*bytes) {
    const std::uint64_t written = resumed != nullptr ? resumed->*bytes : 0;
    if (wanted || written > 0) file.emplace(folder / name, written, header);
  };
  open(profiles_, kProfiles, !output.times.empty(), &Checkpoint::profile_table_bytes);
  open(probes_, kProbes, !output.probes.empty(), &Checkpoint::probe_table_bytes);
  if (resumed == nullptr) {
    add(run);
  } else {
    next_time_ =
        std::ranges::upper_bound(output.times, run.time() * (1 + kRoundingOfEnd)) - output.times.begin();
  }
}

void Histories::add(const Simulation& run) {
  const Equation& equation = *input_.settings.problem.equation;
  const OutputSettings& output = input_.output;
  const double slack = kRoundingOfEnd * run.time();
  for (; next_time_ < output.times.size() && output.times[next_time_] <= run.time() + slack; ++next_time_) {
    const double time = output.times[next_time_];
    const bool at_end = time >= run.time() - slack;
    Snapshot snapshot = at_end ? run.snapshot() : run.snapshot(time);
    snapshot.time = time;
    profiles_->add(profile_rows(snapshot, equation));
    if (probes_ && !at_end) probes_->add(probe_rows(snapshot, equation, output.probes));
  }
  if (!output.probes.empty()) probes_->add(probe_rows(run.snapshot(), equation, output.probes));
}

void Histories::flush(Checkpoint& checkpoint) {
  if (profiles_) checkpoint.profile_table_bytes = profiles_->flush();
  if (probes_) checkpoint.probe_table_bytes = probes_->flush();
}

}  // namespace coppice
