#include "coppice/solve.hpp"

#include <fmt/format.h>

#include <cfenv>
#include <exception>
#include <new>

#include "io/errors.hpp"
#include "io/execution.hpp"
#include "io/files/files.hpp"
#include "library/collector.hpp"

namespace coppice {
namespace {

/// Sets the floating-point environment, that is the rounding mode and the traps, within a scope. The solver
/// needs the default environment because unused SIMD lanes may divide by zero, but the calling program may
/// use another.
class Arithmetic {
 public:
  explicit Arithmetic(const std::fenv_t* wanted) {
    std::fegetenv(&outside_);
    std::fesetenv(wanted);
  }
  Arithmetic(const Arithmetic&) = delete;
  Arithmetic& operator=(const Arithmetic&) = delete;
  ~Arithmetic() { std::fesetenv(&outside_); }

  [[nodiscard]] const std::fenv_t* outside() const { return &outside_; }

 private:
  std::fenv_t outside_{};
};

/// Calls the callbacks of the program that uses the library. An exception from a callback stops the run, and
/// is kept until the output files are complete.
class Host {
 public:
  Host(const Options& options, const std::fenv_t* arithmetic) : options_(options), arithmetic_(arithmetic) {}

  [[nodiscard]] bool wants_to_stop() {
    if (!stopped_ && options_.interrupted) call(options_.interrupted);
    return stopped_;
  }

  void show(const Collector& collector, const Job& job) {
    if (!options_.observer) return;
    Progress progress = collector.progress(job);
    call([&] {
      options_.observer(progress);
      return progress.stopped();
    });
  }

  [[nodiscard]] const std::exception_ptr& thrown() const { return thrown_; }

 private:
  void call(const std::function<bool()>& stops) {
    const Arithmetic its_own(arithmetic_);
    try {
      stopped_ = stops();
    } catch (...) {
      thrown_ = std::current_exception();
      if (!thrown_) throw;  // the thread is being cancelled
      stopped_ = true;
    }
  }

  const Options& options_;
  const std::fenv_t* arithmetic_;
  bool stopped_ = false;
  std::exception_ptr thrown_;
};

detail::Naming naming_of(const CheckedCase& input, const Equations& further) {
  const std::shared_ptr<const Equation>& equation = input.settings.problem.equation;
  detail::Naming naming{variable_names(*equation)};
  if (naming.names == conserved_names(*equation)) return naming;
  naming.equation = equation;
  if (!further.contains(input.effective.text("problem.equation")))
    naming.gamma = input.effective.real("problem.gamma");
  return naming;
}

/// Makes the path absolute, because the calling program may change its working directory during the run.
std::optional<std::filesystem::path> fixed(const std::optional<std::filesystem::path>& folder) {
  if (!folder) return std::nullopt;
  std::error_code error;
  std::filesystem::path path = std::filesystem::absolute(*folder, error);
  if (error) fail_to_write(*folder, error.value());
  return path;
}

Solution execute(const detail::CaseData& given, const Options& options, Host& host) {
  CheckedCase input = make_case(given.tree, given.file, options.equations);
  Collector collector(input, naming_of(input, options.equations));
  Execution execution(std::move(input), fixed(options.output), false, &collector);
  const Job& job = execution.job();
  const auto watch = [&](Job::Event event) {
    collector.note(event, job);
    if (event == Job::Event::step) host.show(collector, job);
  };
  Outcome outcome = execution.advance_to_end([&] { return host.wants_to_stop(); }, watch);
  Snapshot end = execution.finish(outcome);
  if (outcome.status == Outcome::Status::failed)
    throw SolutionError(fmt::format("{}: {}", given.file.string(), outcome.message));
  return collector.finish(std::move(end), summary_json(job, outcome, execution.timers()));
}

}  // namespace

Solution solve(const Case& input, const Options& options) {
  const Arithmetic plain(FE_DFL_ENV);
  Host host(options, plain.outside());
  try {
    Solution solution = execute(input.data(), options, host);
    if (!host.thrown()) return solution;
  } catch (const std::bad_alloc&) {
    throw SolutionError(kOutOfMemory);
  }
  std::rethrow_exception(host.thrown());
}

}  // namespace coppice
