#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "io/checkpoint/checkpoint.hpp"
#include "io/tables/histories.hpp"
#include "io/tables/summary.hpp"
#include "io/vtk/frames.hpp"
#include "runtime/timers.hpp"

namespace coppice {

/// Watches a job and writes all its files. The ranks of the case make each call together, and the first looks
/// after the folder. Throws OutputError.
class Recorder {
 public:
  static constexpr const char* kMarker = ".coppice-run";

  /// What the settings of the job must announce.
  [[nodiscard]] static OutputSchedule output_schedule(const CheckedCase& input);

  /// Replaces the files of an earlier run or, with `resumed`, goes on from where they were at that
  /// checkpoint. The first rank brings the `lock`.
  Recorder(const CheckedCase& input, const Job& job, const std::filesystem::path& folder,
           std::optional<FolderLock> lock, const Checkpoint* resumed);

  /// Remarks on the folder that a run is resumed in. Only the first rank has them.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// After each Job::advance(). A repeat replaces the files of the run before it.
  void note(Job::Event event);
  /// Once the job has ended, writes what is waiting, and a checkpoint unless the run failed.
  void secure(const Outcome& outcome);
  /// After that, writes the final files.
  void finish(const Snapshot& end, const Outcome& outcome, const Timers& timers);
  /// In place of both, when memory has run out and the solution may be in pieces. Writes what is waiting
  /// and the summary, and leaves the last checkpoint. Only for a rank that is alone.
  void abandon(const Outcome& outcome, const Timers& timers);

 private:
  void begin(const Checkpoint* resumed);
  void note_missing_output(const Checkpoint& resumed);
  void write_case() const;
  void add_step(const StepRecord& step);
  void add_due_frames();
  /// Returns a checkpoint that has their sizes.
  Checkpoint flush_tables();
  void save();

  const CheckedCase& input_;
  const Job& job_;
  const Ranks& ranks_;
  OwnedFolder folder_;
  std::unique_ptr<FrameSeries> frames_;
  std::unique_ptr<SpaceTimeMesh> space_time_;  // on the first rank, as is steps_
  std::vector<std::string> notes_;
  History history_;
  int next_frame_ = 0;
  int shelf_ = 0;  // of the last checkpoint
  std::optional<GrowingFile> steps_;
  std::optional<Histories> histories_;
  std::chrono::steady_clock::time_point last_checkpoint_ = std::chrono::steady_clock::now();
};

}  // namespace coppice
