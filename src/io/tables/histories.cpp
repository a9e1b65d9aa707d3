#include "io/tables/histories.hpp"

#include "io/tables/tables.hpp"
#include "io/together.hpp"
#include "results/shares.hpp"

namespace coppice {

Histories::Histories(const CheckedCase& input, const Simulation& run, const std::filesystem::path& folder,
                     const Checkpoint* resumed)
    : input_(input),
      lookout_(
          input.output, [this](const Snapshot& snapshot) { add_profile(snapshot); },
          [this](const Snapshot& snapshot) { add_probes(snapshot); }) {
  const std::string header = history_header(input.settings.problem);
  const OutputSettings& output = input.output;
  const auto open = [&](std::optional<GrowingFile>& file, const char* name, bool wanted,
                        std::uint64_t Checkpoint::* bytes) {
    const std::uint64_t written = resumed != nullptr ? resumed->*bytes : 0;
    if (input.ranks().rank() == 0 && (wanted || written > 0)) file.emplace(folder / name, written, header);
  };
  open(profiles_, kProfiles, !output.times.empty(), &Checkpoint::profile_table_bytes);
  open(probes_, kProbes, !output.probes.empty(), &Checkpoint::probe_table_bytes);
  if (resumed == nullptr) {
    add(run);
  } else {
    lookout_.skip_past(run);
  }
}

void Histories::add_profile(const Snapshot& snapshot) {
  write_profile(snapshot, *input_.settings.problem.equation, input_.ranks(),
                [&](std::string_view rows) { profiles_->add(rows); });
}

void Histories::add_probes(const Snapshot& snapshot) {
  const auto add = [&](const Snapshot& leaves) {
    probes_->add(probe_rows(leaves, *input_.settings.problem.equation, input_.output.probes));
  };
  const Ranks& ranks = input_.ranks();
  if (!ranks.are_several()) return add(snapshot);
  auto probed = snapshot.leaves();
  std::erase_if(probed, [&](const ElementSnapshot* leaf) {
    return std::ranges::none_of(input_.settings.output_schedule.places,
                                [&](Point place) { return leaf->box().touches(Box{place, place}); });
  });
  Snapshot arrived = send_elements(ranks, 0, probed);
  arrived.time = snapshot.time;
  on_first(ranks, [&] { add(arrived); });
}

void Histories::flush(Checkpoint& checkpoint) {
  on_first(input_.ranks(), [&] {
    if (profiles_) checkpoint.profile_table_bytes = profiles_->flush();
    if (probes_) checkpoint.probe_table_bytes = probes_->flush();
  });
}

}  // namespace coppice
