#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "io/case/advice.hpp"
#include "io/errors.hpp"
#include "io/recorder.hpp"

namespace coppice {
namespace {

Case load(const Arguments& arguments, const Equations& equations) {
  Case input = load_case(arguments.file, arguments.assignments, equations);
  for (const std::string& note : input.notes) std::cerr << "coppice: note: " << note << '\n';
  return input;
}

std::unique_ptr<Simulation> resume(const Case& input, const Checkpoint& checkpoint,
                                   const std::filesystem::path& file, Timers& timers) {
  try {
    return std::make_unique<Simulation>(input.settings, checkpoint.state, &timers);
  } catch (const InvalidState& state) {
    throw InputError(file.string(), "",
                     fmt::format("cannot be resumed: {}. Start again without --resume.", state.what()));
  }
}

Outcome advance_to_end(const Case& input, Simulation& simulation, Recorder& recorder, Timers& timers,
                       bool quiet) {
  ProgressBar progress(simulation.settings().time.end, !quiet);
  try {
    while (!simulation.finished()) {
      if (InterruptGuard::raised()) return {Outcome::Status::interrupted};
      const StepRecord& step = simulation.advance();
      const PhaseScope scope(&timers, Phase::output);
      recorder.after_step(step);
      progress.update(step);
    }
  } catch (const SolutionFailure& failure) {
    return {Outcome::Status::failed, explain_failure(failure, input)};
  } catch (const std::bad_alloc&) {
    recorder.abandon({Outcome::Status::failed, kOutOfMemory}, timers);
    throw;
  }
  return {};
}

void print_summary(const Case& input, const Simulation& simulation, const Outcome& outcome,
                   const std::filesystem::path& folder) {
  const Statistics& statistics = simulation.statistics();
  const std::vector<double> imbalance = statistics.relative_imbalance();
  std::cout << fmt::format("{}: {} at t = {:.6g} after {} steps ({} rejected) in {:.3g} s\n", input.name(),
                           outcome.status_name(), simulation.time(), statistics.steps,
                           statistics.rejected_steps, statistics.solve_seconds);
  if (outcome.error_l2) std::cout << fmt::format("  L2 error         {:.3e}\n", *outcome.error_l2);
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
  // VTK would start threads for the ranges of large arrays, and abort if there is no memory for them. Its
  // header for this choice does not compile as C++20.
  setenv("VTK_SMP_BACKEND_IN_USE", "Sequential", 0);
  const InterruptGuard guard;
  Case input = load(arguments, equations);
  const std::filesystem::path folder = arguments.output_folder();
  FolderLock lock(folder, Recorder::kMarker);
  Timers timers;
  std::optional<Checkpoint> checkpoint;
  if (arguments.resume) checkpoint = read_checkpoint(folder / Recorder::kCheckpoint, input);
  if (checkpoint && checkpoint->state.control.keeps_cycles && input.settings.tolerance)
    input.effective.set("method.coupling", std::string("cycles"));  // so that case.yaml repeats the run
  const auto simulation =
      checkpoint ? resume(input, *checkpoint, folder / Recorder::kCheckpoint, timers) : start(input, &timers);

  timers.start(Phase::output);
  Recorder recorder(input, *simulation, std::move(lock), checkpoint ? &*checkpoint : nullptr);
  timers.stop(Phase::output);
  checkpoint.reset();
  Outcome outcome = advance_to_end(input, *simulation, recorder, timers, arguments.quiet);
  if (!outcome.message.empty())
    std::cerr << fmt::format("coppice: {}: {}\n", input.file.string(), outcome.message);
  timers.start(Phase::output);
  recorder.finish(outcome, timers);

  if (!arguments.quiet) print_summary(input, *simulation, outcome, folder);
  for (const std::string& warning : explain_warnings(*simulation))
    std::cerr << "coppice: warning: " << warning << '\n';
  if (outcome.status == Outcome::Status::finished) return kFinished;
  if (outcome.status == Outcome::Status::failed) return kSolutionFailed;
  std::cerr << "coppice: interrupted. Add --resume to the same command to go on.\n";
  return kInterrupted;
}

ExitStatus check_case(const Arguments& arguments, const Equations& equations) {
  const Case input = load(arguments, equations);
  start(input);
  std::cout << input.effective.to_yaml();
  return kFinished;
}

}  // namespace coppice
