#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "io/case/findings.hpp"
#include "io/execution.hpp"

namespace coppice {
namespace {

CheckedCase load_with_notes(const Arguments& arguments, const Equations& equations) {
  CheckedCase input = load_case(arguments.file, arguments.assignments, equations);
  for (const std::string& note : input.notes) std::cerr << "coppice: note: " << note << '\n';
  return input;
}

Outcome advance_to_end(Execution& execution, bool quiet) {
  const Job& job = execution.job();
  ProgressBar progress(job.settings().time.end, !quiet);
  return execution.advance_to_end(InterruptGuard::raised, [&](Job::Event event) {
    progress.update(job.step(), event != Job::Event::step ? ", measuring the error"
                                : job.repeats() > 0       ? ", repeating"
                                                          : "");
  });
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
  Execution execution(load_with_notes(arguments, equations), arguments.output_folder(), arguments.resume);
  const CheckedCase& input = execution.input();
  const Job& job = execution.job();
  Outcome outcome = advance_to_end(execution, arguments.quiet);
  if (!outcome.message.empty())
    std::cerr << fmt::format("coppice: {}: {}\n", input.file.string(), outcome.message);
  execution.finish(outcome);

  if (!arguments.quiet) print_summary(input, job, outcome, arguments.output_folder());
  for (const std::string& warning : warnings_of(job).sentences)
    std::cerr << "coppice: warning: " << warning << '\n';
  if (outcome.status == Outcome::Status::finished) return kFinished;
  if (outcome.status == Outcome::Status::failed) return kSolutionFailed;
  std::cerr << "coppice: interrupted. Add --resume to the same command to go on.\n";
  return kInterrupted;
}

ExitStatus check_case(const Arguments& arguments, const Equations& equations) {
  const CheckedCase input = load_with_notes(arguments, equations);
  start(input);
  std::cout << input.effective.to_yaml();
  return kFinished;
}

}  // namespace coppice
