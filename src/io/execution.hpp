#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "io/recorder.hpp"

namespace coppice {

/// Runs a case from its start to its outcome, for both the program and the library, and prints nothing. All
/// ranks of the case must make each call together. The members throw InputError, OutputError and
/// std::bad_alloc.
class Execution {
 public:
  /// Writes the output to `folder`, if there is one. With `resume`, the run continues from the checkpoint in
  /// that folder. A `sink` also receives the profiles and the probe values, and must outlive this object.
  Execution(CheckedCase input, const std::optional<std::filesystem::path>& folder, bool resume = false,
            HistorySink* sink = nullptr);

  /// Calls `interrupted` before and `watch` after each step, including the steps of the finer solution of
  /// `verify`.
  [[nodiscard]] Outcome advance_to_end(const std::function<bool()>& interrupted,
                                       const std::function<void(Job::Event)>& watch);
  /// Adds the L2 errors to the outcome, writes the final files, and returns the final solution.
  Snapshot finish(Outcome& outcome);

  [[nodiscard]] const CheckedCase& input() const { return input_; }
  /// Remarks on the output folder. The case has its own notes.
  [[nodiscard]] std::vector<std::string> notes() const {
    return recorder_ ? recorder_->notes() : std::vector<std::string>{};
  }
  [[nodiscard]] const Job& job() const { return *job_; }
  [[nodiscard]] const Timers& timers() const { return timers_; }

 private:
  void start_in(const std::filesystem::path& folder, bool resume);
  void resume_job(Checkpoint& checkpoint, const std::filesystem::path& file);

  CheckedCase input_;
  HistorySampler sampler_{input_};
  Timers timers_;
  std::optional<Job> job_;
  std::optional<Recorder> recorder_;
};

}  // namespace coppice
