#include <algorithm>
#include <cstdlib>
#include <exception>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/unconnected.hpp"
#include "io/case/keys.hpp"
#include "io/errors.hpp"
#include "ranks/launcher.hpp"

namespace coppice {
namespace {

/// Prints an error of io/errors.hpp, a std::bad_alloc or a LaunchError, and returns its exit status. Any
/// other exception is thrown again.
ExitStatus report_error(const std::exception_ptr& thrown, bool print = true) {
  const auto report = [&](const char* message, ExitStatus status) {
    if (print) std::cerr << "coppice: " << message << '\n';
    return status;
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    return report(error.what(), kBadInput);
  } catch (const LaunchError& error) {
    if (!error.is_in_first) return kBadInput;
    return report(error.what(), kBadInput);
  } catch (const SolutionError& error) {
    return report(error.what(), kSolutionFailed);
  } catch (const OutputError& error) {
    return report(error.what(), kOutputFailed);
  } catch (const std::bad_alloc&) {
    return report(kOutOfMemory, kSolutionFailed);
  }
}

ExitStatus reporting_errors(const std::function<ExitStatus()>& work) {
  try {
    return work();
  } catch (...) {
    return report_error(std::current_exception());
  }
}

/// When memory runs out in a destructor that allocates, as those of JSON values do, C++ calls std::terminate.
/// While this guard lives, the program then ends with its usual message and exit status instead of aborting.
class TerminationGuard {
 public:
  TerminationGuard() {
    previous_ = std::set_terminate([] {
      try {
        if (std::current_exception()) throw;
      } catch (const std::bad_alloc&) {
        std::_Exit(report_error(std::current_exception()));
      } catch (...) {
        // Any other exception is left to the previous handler.
      }
      previous_();
    });
  }
  TerminationGuard(const TerminationGuard&) = delete;
  TerminationGuard& operator=(const TerminationGuard&) = delete;
  ~TerminationGuard() { std::set_terminate(previous_); }

 private:
  static inline std::terminate_handler previous_ = nullptr;
};

ExitStatus dispatch(const Arguments& arguments, const Equations& equations, const Ranks& ranks) {
  switch (arguments.command) {
    case Command::run:
      return run_case(arguments, equations, ranks);
    case Command::check:
      return check_case(arguments, equations);
    case Command::study:
      return run_study(arguments, equations, ranks);
    case Command::keys:
      std::cout << key_reference(arguments.markdown);
      return kFinished;
    case Command::help:
      if (ranks.rank() == 0) std::cout << usage();
      return kFinished;
    case Command::version:
      std::cout << "coppice " << version() << '\n';
      return kFinished;
    case Command::none:
      break;
  }
  std::cerr << usage();
  return kBadInput;
}

ExitStatus execute(const Arguments& arguments, const Equations& equations, const Ranks& ranks) {
  const ExitStatus status = dispatch(arguments, equations, ranks);
  if (!std::cout.flush() && status == kFinished)
    throw OutputError("cannot write to standard output. Check that its file has room, or send it elsewhere.");
  return status;
}

/// Runs a command on the ranks of a launch. The lowest rank that has an error prints it, and all ranks end
/// with that rank's status. No rank ends earlier, because the launcher would then kill the others.
ExitStatus execute_on(const Launch& launch, const std::vector<std::string>& words,
                      const Equations& equations) {
  const InterruptGuard guard;
  ExitStatus status = kFinished;
  std::exception_ptr error;
  try {
    const Arguments arguments = parse_arguments(words);
    const auto alone = [&] {
      return reporting_errors([&] { return execute(arguments, equations, Ranks()); });
    };
    status = launch.unconnected() ? execute_once(*launch.unconnected(), arguments, alone)
                                  : execute(arguments, equations, launch.ranks());
  } catch (...) {
    error = std::current_exception();
    status = report_error(error, false);
  }
  // A case in one dimension leaves all ranks but the first idle. If such a rank gets a signal, this meeting
  // is its only way to stop the run.
  const std::optional<Ranks> ranks =
      launch.meet([&] { return error || (status == kFinished && InterruptGuard::raised()); });
  if (!ranks) launch.abort(error ? report_error(error) : kInterrupted);
  const std::optional<int> reporter = ranks->first_where(error != nullptr);
  if (reporter == ranks->rank()) report_error(error);
  if (ranks->are_several() || launch.unconnected()) InterruptGuard::forget();
  return ranks->gather(status)[reporter.value_or(0)];
}

ExitStatus launch_and_execute(const std::vector<std::string>& words, const Equations& equations) {
  if (!words.empty() && (words[0] == "run" || words[0] == "study"))
    return execute_on(Launch([&] { return can_use_ranks(words); }), words, equations);
  return execute(parse_arguments(words), equations, Ranks());
}

}  // namespace

int run_command_line(int argc, const char* const* argv, const Equations& equations) {
  const TerminationGuard guard;
  const ExitStatus status = reporting_errors(
      [&] { return launch_and_execute({argv + std::min(argc, 1), argv + argc}, equations); });
  InterruptGuard::pass_on();
  return status;
}

}  // namespace coppice
