#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/progress_bar.hpp"
#include "formula/work.hpp"
#include "io/case/advice.hpp"
#include "io/case/findings.hpp"
#include "io/execution.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/output_size.hpp"
#include "io/text/text.hpp"
#include "io/together.hpp"

namespace coppice {
namespace {

/// `check` builds the first mesh of a run, unless the formulas need more than a few seconds for that.
constexpr formula::Work kMaxWorkOfCheck = 6'000'000'000;

/// Prints remarks of one `kind`, which is "note" or "warning".
void print_remarks(const char* kind, const std::vector<std::string>& remarks) {
  for (const std::string& remark : remarks) std::cerr << "coppice: " << kind << ": " << remark << '\n';
}

CheckedCase load_with_notes(const Arguments& arguments, const Equations& equations, const Ranks& ranks) {
  std::optional<CheckedCase> input;
  on_each(ranks, [&] { input = load_case(arguments.file, arguments.assignments, equations, ranks); });
  if (ranks.are_several())
    require_same(ranks, fmt::format("{} {}", arguments.resume, input->effective.to_yaml()), arguments.file);
  if (ranks.rank() == 0) print_remarks("note", input->notes);
  return std::move(*input);
}

/// Prints what a user should know before a long run has ended.
class News {
 public:
  News(const Execution& execution, bool speaks) : execution_(execution), speaks_(speaks) {}

  void print_notes() {
    const std::vector<std::string> notes = execution_.notes();
    if (speaks_)
      print_remarks("note", {notes.begin() + std::exchange(printed_, std::ssize(notes)), notes.end()});
  }

  void print() {
    print_notes();
    const std::vector<std::string> limit = explain_memory_limit(execution_.job().run());
    if (speaks_ && !limit.empty() && !std::exchange(knows_limit_, true)) print_remarks("note", limit);
  }

 private:
  const Execution& execution_;
  bool speaks_;
  std::ptrdiff_t printed_ = 0;  // of the notes
  bool knows_limit_ = false;
};

Outcome advance_to_end(Execution& execution, bool quiet, News& news) {
  const Job& job = execution.job();
  ProgressBar progress(job.settings().time.end, !quiet);
  return execution.advance_to_end(InterruptGuard::raised, [&](Job::Event event) {
    news.print();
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
  if (outcome.traffic.ranks > 1)
    std::cout << fmt::format("  ranks            {}, which waited {:.3g} s on average\n",
                             outcome.traffic.ranks, outcome.traffic.mean_waiting());
  std::cout << fmt::format("  active elements  {:.0f} (mean, by level)\n",
                           fmt::join(statistics.mean_active(), ", "))
            << fmt::format("  element solves   {}\n", statistics.element_solves)
            << fmt::format("  imbalance        {:.1e} (relative)\n", std::ranges::max(imbalance))
            << fmt::format("  report           {}\n", (folder / "report.html").string());
  if (input.output.frames > 0)
    std::cout << fmt::format("  ParaView script  {}\n", (folder / "view.py").string());
}

}  // namespace

ExitStatus run_case(const Arguments& arguments, const Equations& equations, const Ranks& ranks) {
  const bool speaks = ranks.rank() == 0;
  CheckedCase loaded = load_with_notes(arguments, equations, ranks);
  if (!speaks && !loaded.ranks().are_several()) return kFinished;
  Execution execution(std::move(loaded), arguments.output_folder(), arguments.resume);
  const CheckedCase& input = execution.input();
  News news(execution, speaks);
  news.print();
  Outcome outcome = advance_to_end(execution, arguments.quiet || !speaks, news);
  if (speaks && !outcome.message.empty())
    std::cerr << fmt::format("coppice: {}: {}\n", input.file.string(), outcome.message);
  execution.finish(outcome);
  news.print_notes();

  if (speaks && !arguments.quiet) print_summary(input, execution.job(), outcome, arguments.output_folder());
  if (speaks) print_remarks("warning", warnings_of(execution.job()).sentences);
  if (speaks && outcome.status == Outcome::Status::interrupted)
    std::cerr << "coppice: interrupted. Add --resume to the same command to go on.\n";
  if (outcome.status == Outcome::Status::finished) return kFinished;
  return outcome.status == Outcome::Status::failed ? kSolutionFailed : kInterrupted;
}

ExitStatus check_case(const Arguments& arguments, const Equations& equations) {
  const CheckedCase input = load_with_notes(arguments, equations, Ranks());
  try {
    const formula::WorkLimit limit(kMaxWorkOfCheck);
    const std::unique_ptr<Simulation> run = start(input);
    print_remarks("note", OutputSize(input, *run).forecast(arguments.output_folder()));
    print_remarks("warning", explain_memory_limit(*run));
    print_remarks("warning", explain_formula_warnings(*run));
  } catch (const formula::TooMuchWork&) {
    print_remarks(
        "warning",
        {fmt::format("{}: the keys are valid, but the formulas took too much work on the first mesh, so the "
                     "check stopped there. A run will be slow. Shorten the formulas, put them into "
                     "problem.tables, or use a coarser mesh.",
                     input.file.string())});
  }
  std::cout << input.effective.to_yaml();
  if (input.mesh) {
    std::cout << "\n# The mesh\n";  // in comments, so that the output remains a case
    for (const std::string& line : split(trim(input.mesh->description()), '\n'))
      std::cout << "#   " << line << '\n';
  }
  return kFinished;
}

}  // namespace coppice
