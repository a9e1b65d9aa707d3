#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "io/case/keys.hpp"
#include "io/errors.hpp"

namespace coppice {
namespace {

/// Destructors that allocate, as those of JSON values do, cannot throw when memory runs out. While this guard
/// lives the program then still ends with its message and status, not with an abort.
class TerminationGuard {
 public:
  TerminationGuard() {
    previous_ = std::set_terminate([] {
      try {
        if (std::current_exception()) throw;
      } catch (const std::bad_alloc&) {
        std::_Exit(report_current_error());
      } catch (...) {
        // left to the previous handler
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

ExitStatus dispatch(const Arguments& arguments, const Equations& equations) {
  switch (arguments.command) {
    case Command::run:
      return run_case(arguments, equations);
    case Command::check:
      return check_case(arguments, equations);
    case Command::study:
      return run_study(arguments, equations);
    case Command::keys:
      std::cout << key_reference(arguments.markdown);
      return kFinished;
    case Command::help:
      std::cout << usage();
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

ExitStatus execute(const std::vector<std::string>& words, const Equations& equations) {
  try {
    const ExitStatus status = dispatch(parse_arguments(words), equations);
    if (!std::cout.flush() && status == kFinished)
      throw OutputError(
          "cannot write to standard output. Check that its file has room, or send it elsewhere.");
    return status;
  } catch (...) {
    return report_current_error();
  }
}

}  // namespace

ExitStatus report_current_error(bool print) {
  const auto report = [&](const char* message, ExitStatus status) {
    if (print) std::cerr << "coppice: " << message << '\n';
    return status;
  };
  try {
    throw;
  } catch (const InputError& error) {
    return report(error.what(), kBadInput);
  } catch (const SolutionError& error) {
    return report(error.what(), kSolutionFailed);
  } catch (const OutputError& error) {
    return report(error.what(), kOutputFailed);
  } catch (const std::bad_alloc&) {
    return report(kOutOfMemory, kSolutionFailed);
  }
}

int run_command_line(int argc, const char* const* argv, const Equations& equations) {
  const TerminationGuard guard;
  const ExitStatus status = execute({argv + std::min(argc, 1), argv + argc}, equations);
  InterruptGuard::pass_on();
  return status;
}

}  // namespace coppice
