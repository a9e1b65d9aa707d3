#pragma once

#include <array>
#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "io/checkpoint/checkpoint.hpp"
#include "io/files/growing_file.hpp"
#include "io/tables/history_sampler.hpp"
#include "io/tables/summary.hpp"
#include "io/vtk/frames.hpp"
#include "runtime/timers.hpp"

namespace coppice {

/// Writes all output files of a job as it advances. All ranks of the case must make each call together,
/// unless a member says otherwise. The first rank manages the folder. The members throw OutputError.
class Recorder : public HistorySink {
 public:
  static constexpr const char* kMarker = ".coppice-run";

  /// Returns the case's output schedule with the frames added. The job must be started with this schedule.
  [[nodiscard]] static OutputSchedule output_schedule(const CheckedCase& input);

  /// Replaces the files of an earlier run or, with `resumed`, continues them from where they were at that
  /// checkpoint. Only the first rank has a `lock`.
  Recorder(const CheckedCase& input, const Job& job, const std::filesystem::path& folder,
           std::optional<FolderLock> lock, const Checkpoint* resumed);

  /// Remarks on the output, to which the run may add more. Only the first rank has them.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Call this after each Job::advance(). When the run is repeated, its files are replaced.
  void note(Job::Event event);
  void add_profile(const Snapshot& snapshot) override;
  void add_probe(const std::vector<double>& row) override;
  /// Whether this rank finds a checkpoint due. The call is not collective, and the ranks' clocks may
  /// disagree.
  [[nodiscard]] bool wants_checkpoint() const;
  /// Writes all buffered output, and then a checkpoint. At the `end` of the run it gets the solution too.
  void save(const Snapshot* end = nullptr);
  /// If the job has ended early, writes the buffered output, and a checkpoint unless the run has failed.
  void secure(const Outcome& outcome);
  /// Writes the last checkpoint of a finished run, the final tables, the report and the summary. Call
  /// secure() first.
  void finish(const Snapshot& end, const Outcome& outcome, const Timers& timers);
  /// Replaces secure() and finish() when memory has run out and the solution may be inconsistent. Writes the
  /// buffered output and the summary, and leaves the last checkpoint as it is. The run must be on one rank.
  void abandon(const Outcome& outcome, const Timers& timers);

 private:
  void begin(const Checkpoint* resumed);
  void note_missing_output(const Checkpoint& resumed);
  void write_case() const;
  void add_step(const StepRecord& step);
  void add_due_frames();
  /// Writes the buffered rows, and returns a checkpoint that has only the sizes of the tables.
  Checkpoint flush_tables();

  const CheckedCase& input_;
  const Job& job_;
  OwnedFolder folder_;
  std::unique_ptr<FrameSeries> frames_;
  std::unique_ptr<SpaceTimeMesh> space_time_;  // exists only on the first rank
  std::vector<std::string> notes_;
  History history_;
  int next_frame_ = 0;
  int piece_folder_ = 0;  // the one of kPieceFolders that the last checkpoint used
  /// steps.csv, probes.csv and profiles.csv. Only the first rank has them, and only those that it writes.
  std::array<std::optional<GrowingFile>, 3> tables_;
  bool has_checkpoint_ = false;  // whether this run has saved since it began or was resumed
  std::chrono::steady_clock::time_point next_checkpoint_;
  bool skips_frames_ = false;
};

}  // namespace coppice
