#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "io/recorder.hpp"

namespace coppice {

/// A case on its way from its start to its outcome, as both the program and the library take it. It prints
/// nothing. The ranks of the case make each call together. Throws InputError, OutputError and std::bad_alloc.
class Execution {
 public:
  /// Writes to `folder`, if there is one. With `resume` it goes on from the checkpoint there.
  Execution(CheckedCase input, const std::optional<std::filesystem::path>& folder, bool resume = false);

  /// Asks `interrupted` before each step of any solution, and tells `watch` of each.
  [[nodiscard]] Outcome advance_to_end(const std::function<bool()>& interrupted,
                                       const std::function<void(Job::Event)>& watch);
  /// Fills in the errors, writes the final files, and returns the solution that they hold.
  Snapshot finish(Outcome& outcome);

  [[nodiscard]] const CheckedCase& input() const { return input_; }
  /// Remarks on the output folder, beside those of the case.
  [[nodiscard]] std::vector<std::string> notes() const {
    return recorder_ ? recorder_->notes() : std::vector<std::string>{};
  }
  [[nodiscard]] const Job& job() const { return *job_; }
  [[nodiscard]] const Timers& timers() const { return timers_; }

 private:
  void start_in(const std::filesystem::path& folder, bool resume);
  void resume_job(Checkpoint& checkpoint, const std::filesystem::path& file);

  CheckedCase input_;
  Timers timers_;
  std::optional<Job> job_;
  std::optional<Recorder> recorder_;
};

}  // namespace coppice
