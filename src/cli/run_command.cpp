#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "io/case/advice.hpp"
#include "io/case/findings.hpp"
#include "io/errors.hpp"
#include "io/recorder.hpp"

namespace coppice {
namespace {

CheckedCase load(const Arguments& arguments, const Equations& equations) {
  CheckedCase input = load_case(arguments.file, arguments.assignments, equations);
  for (const std::string& note : input.notes) std::cerr << "coppice: note: " << note << '\n';
  return input;
}

Job resume(const CheckedCase& input, const Checkpoint& checkpoint, const std::filesystem::path& file,
           Timers& timers) {
  try {
    return {input.settings, checkpoint.state, checkpoint.job, &timers};
  } catch (const InvalidState& state) {
    throw InputError(file.string(), "",
                     fmt::format("cannot be resumed: {}. Start again without --resume.", state.what()));
  }
}

Outcome advance_to_end(const CheckedCase& input, Job& job, Recorder& recorder, Timers& timers, bool quiet) {
  ProgressBar progress(job.settings().time.end, !quiet);
  try {
    while (!job.finished()) {
      if (InterruptGuard::raised()) return {Outcome::Status::interrupted};
      const Job::Event event = job.advance();
      const PhaseScope scope(&timers, Phase::output);
      recorder.note(event);
      progress.update(job.step(), event != Job::Event::step ? ", measuring the error"
                                  : job.repeats() > 0       ? ", repeating"
                                                            : "");
    }
  } catch (const SolutionFailure& failure) {
    return {Outcome::Status::failed, explain_failure(failure, input)};
  } catch (const std::bad_alloc&) {
    recorder.abandon({Outcome::Status::failed, kOutOfMemory}, timers);
    throw;
  }
  return {};
}

void print_summary(const CheckedCase& input, const Job& job, const Outcome& outcome,
                   const std::filesystem::path& folder) {
  const Statistics statistics = job.statistics();
  const std::vector<double> imbalance = statistics.relative_imbalance();
  std::cout << fmt::format("{}: {} at t = {:.6g} after {} steps ({} rejected) in {:.3g} s\n", input.name(),
                           outcome.status_name(), job.run().time(), statistics.steps,
                           statistics.rejected_steps, statistics.solve_seconds);
  if (!outcome.errors_l2.empty())
    std::cout << fmt::format("  L2 error         {}\n",
                             describe_errors(input.settings.problem, outcome.errors_l2));
  if (const std::optional<Verification>& found = job.verification(); found && found->error) {
    std::cout << fmt::format("  measured error   {}\n", describe_error(job));
    if (found->discontinuous)
      std::cout << fmt::format("  mean error       {:.3e} (measured)\n", found->error->mean);
  }
  std::cout << fmt::format("  active elements  {:.0f} (mean, by level)\n",
                           fmt::join(statistics.mean_active(), ", "))
            << fmt::format("  element solves   {}\n", statistics.element_solves)
            << fmt::format("  imbalance        {:.1e} (relative)\n",
                           *std::max_element(imbalance.begin(), imbalance.end()))
            << fmt::format("  report           {}\n", (folder / "report.html").string());
  if (input.output.frames > 0)
    std::cout << fmt::format("  ParaView script  {}\n", (folder / "view.py").string());
}

}  // namespace

ExitStatus run_case(const Arguments& arguments, const Equations& equations) {
  const InterruptGuard guard;
  CheckedCase input = load(arguments, equations);
  const std::filesystem::path folder = arguments.output_folder();
  if (std::error_code ignored;
      input.effective.has("problem.initial.from") &&
      std::filesystem::equivalent(folder, input.effective.text("problem.initial.from"), ignored))
    input.effective.refuse("problem.initial.from",
                           "is the folder that this run would replace. Choose another one with --output.");
  FolderLock lock(folder, Recorder::kMarker);
  Timers timers;
  std::optional<Checkpoint> checkpoint;
  if (arguments.resume) checkpoint = read_checkpoint(folder / Recorder::kCheckpoint, input);
  if (checkpoint && checkpoint->state.control.keeps_cycles && input.settings.tolerance)
    input.effective.set("method.coupling", std::string("cycles"));  // so that case.yaml repeats the run
  Job job = checkpoint ? resume(input, *checkpoint, folder / Recorder::kCheckpoint, timers)
                       : Job(start(input, &timers), &timers);

  timers.start(Phase::output);
  Recorder recorder(input, job, std::move(lock), checkpoint ? &*checkpoint : nullptr);
  timers.stop(Phase::output);
  checkpoint.reset();
  Outcome outcome = advance_to_end(input, job, recorder, timers, arguments.quiet);
  if (!outcome.message.empty())
    std::cerr << fmt::format("coppice: {}: {}\n", input.file.string(), outcome.message);
  timers.start(Phase::output);
  recorder.finish(outcome, timers);

  if (!arguments.quiet) print_summary(input, job, outcome, folder);
  for (const std::string& warning : warnings_of(job).sentences)
    std::cerr << "coppice: warning: " << warning << '\n';
  if (outcome.status == Outcome::Status::finished) return kFinished;
  if (outcome.status == Outcome::Status::failed) return kSolutionFailed;
  std::cerr << "coppice: interrupted. Add --resume to the same command to go on.\n";
  return kInterrupted;
}

ExitStatus check_case(const Arguments& arguments, const Equations& equations) {
  const CheckedCase input = load(arguments, equations);
  start(input);
  std::cout << input.effective.to_yaml();
  return kFinished;
}

}  // namespace coppice
