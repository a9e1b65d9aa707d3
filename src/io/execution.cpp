#include "io/execution.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/case/advice.hpp"
#include "io/checkpoint/checkpoint_files.hpp"
#include "io/errors.hpp"
#include "io/together.hpp"
#include "results/exact_error.hpp"

namespace coppice {

Execution::Execution(CheckedCase input, const std::optional<std::filesystem::path>& folder, bool resume,
                     HistorySink* sink)
    : input_(std::move(input)) {
  if (folder) {
    start_in(*folder, resume);
  } else {
    job_.emplace(start(input_, &timers_), &timers_);
  }
  const PhaseScope scope(&timers_, Phase::output);
  if (recorder_) sampler_.add_sink(*recorder_);
  if (sink != nullptr) sampler_.add_sink(*sink);
  resume ? sampler_.skip_past(job_->run()) : sampler_.sample(job_->run());
}

void Execution::start_in(const std::filesystem::path& folder, bool resume) {
  Parameters& effective = input_.effective;
  std::optional<FolderLock> lock;
  on_first(input_.ranks(), [&] {
    if (std::error_code ignored;
        effective.has("problem.initial.from") &&
        std::filesystem::equivalent(folder, effective.text("problem.initial.from"), ignored))
      effective.refuse("problem.initial.from",
                       "is the folder that this run would replace. Choose another one with --output.");
    lock.emplace(folder, Recorder::kMarker);
  });
  input_.settings.output_schedule = Recorder::output_schedule(input_);
  std::optional<Checkpoint> checkpoint;
  if (resume) {
    checkpoint = read_checkpoint(folder, input_);
    resume_job(*checkpoint, folder / kCheckpoint);
  } else {
    job_.emplace(start(input_, &timers_), &timers_);
  }
  const PhaseScope scope(&timers_, Phase::output);
  recorder_.emplace(input_, *job_, folder, std::move(lock), checkpoint ? &*checkpoint : nullptr);
}

void Execution::resume_job(Checkpoint& checkpoint, const std::filesystem::path& file) {
  if (checkpoint.state.control.keeps_cycles && input_.settings.tolerance)
    input_.effective.set("method.coupling", std::string("cycles"));  // so that case.yaml repeats the run
  const auto refusing = [&](const std::function<void()>& work) {
    try {
      work();
    } catch (const InvalidState& state) {
      throw InputError(file.string(), "",
                       fmt::format("cannot be resumed: {}. Start again without --resume.", state.what()));
    }
  };
  if (input_.ranks().are_several())
    on_first(input_.ranks(), [&] { refusing([&] { find_positions(checkpoint, input_.settings); }); });
  refusing([&] { job_.emplace(input_.settings, checkpoint.state, checkpoint.job, &timers_); });
}

Outcome Execution::advance_to_end(const std::function<bool()>& interrupted,
                                  const std::function<void(Job::Event)>& watch) {
  try {
    while (!job_->finished()) {
      // The ranks agree on both questions in one reduction.
      std::array votes{interrupted() ? 1.0 : 0.0, recorder_ && recorder_->wants_checkpoint() ? 1.0 : 0.0};
      input_.ranks().max(votes);
      if (votes[0] > 0) return {Outcome::Status::interrupted};
      if (votes[1] > 0) {
        const PhaseScope scope(&timers_, Phase::output);
        recorder_->save();
      }
      const Job::Event event = job_->advance();
      const PhaseScope scope(&timers_, Phase::output);
      if (recorder_) recorder_->note(event);
      watch(event);
      if (event == Job::Event::repeat) sampler_.rewind();
      if (event == Job::Event::repeat || event == Job::Event::step) sampler_.sample(job_->run());
    }
  } catch (const SolutionFailure& failure) {
    return {Outcome::Status::failed, explain_failure(failure, input_)};
  } catch (const std::bad_alloc&) {
    if (recorder_ && !input_.ranks().are_several())
      recorder_->abandon({Outcome::Status::failed, kOutOfMemory}, timers_);
    throw;
  }
  return {};
}

Snapshot Execution::finish(Outcome& outcome) {
  const PhaseScope scope(&timers_, Phase::output);
  outcome.traffic = input_.ranks().report();
  if (recorder_) recorder_->secure(outcome);
  const Problem& problem = input_.settings.problem;
  Snapshot end = job_->run().snapshot();
  for (int c = 0; c < std::ssize(problem.exact); ++c)
    outcome.errors_l2.push_back(error_l2(end, problem, c, input_.ranks()));
  if (recorder_) recorder_->finish(end, outcome, timers_);
  return end;
}

}  // namespace coppice
