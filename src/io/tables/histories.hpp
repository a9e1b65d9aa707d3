#pragma once

#include <optional>

#include "io/case/case.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/files/growing_file.hpp"
#include "io/tables/lookout.hpp"

namespace coppice {

/// profiles.csv and probes.csv, as far as a case asks for them. The first rank writes them, and all make each
/// call together. Throws OutputError.
class Histories {
 public:
  static constexpr const char* kProfiles = "profiles.csv";
  static constexpr const char* kProbes = "probes.csv";

  /// For a run that has not taken a step yet, or that goes on from a checkpoint.
  Histories(const CheckedCase& input, const Simulation& run, const std::filesystem::path& folder,
            const Checkpoint* resumed);
  Histories(const Histories&) = delete;
  Histories& operator=(const Histories&) = delete;

  /// After each step.
  void add(const Simulation& run) { lookout_.look(run); }
  /// Writes what is waiting, and notes the sizes of the files.
  void flush(Checkpoint& checkpoint);

 private:
  void add_profile(const Snapshot& snapshot);
  void add_probes(const Snapshot& snapshot);

  const CheckedCase& input_;
  std::optional<GrowingFile> profiles_;
  std::optional<GrowingFile> probes_;
  Lookout lookout_;
};

}  // namespace coppice
