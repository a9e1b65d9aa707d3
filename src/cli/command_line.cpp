#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <span>

#include "cli/commands.hpp"
#include "io/case/keys.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr const char* kUsage =
    R"(Coppice solves one-dimensional conservation laws by space-time adaptive MLSDC.

Usage:
  coppice run CASE [--set KEY=VALUE]... [--output DIR] [--resume] [--quiet]
  coppice check CASE [--set KEY=VALUE]...     validate, and print every effective value
  coppice study STUDY [--output DIR] [--quiet]
  coppice keys [--markdown]                   every key with its default and meaning
  coppice --help | --version

Options:
  --set KEY=VALUE   replace a value of the case, as in --set levels.nodes=[3,5]; null removes it
  --output DIR      where to write (default: output/NAME for NAME.yaml)
  --resume          go on from the checkpoint in that folder, also to a later time.end
  --quiet           print only notes, warnings and errors

Exit status:
  0 finished, 2 bad input, 3 the solution failed, 4 output could not be written, 130 interrupted
)";

ExitStatus print_keys(const Arguments& arguments, const Equations& /*equations*/) {
  std::cout << key_reference(arguments.markdown);
  return kFinished;
}

struct Command {
  std::string name;
  ExitStatus (*action)(const Arguments&, const Equations&);
  std::string file;  // what it takes, if anything
  std::vector<std::string> options;
};

[[noreturn]] void refuse(const std::string& complaint) {
  throw InputError(complaint + " See 'coppice --help'.");
}

const Command& find_command(const std::string& name) {
  static const std::vector<Command> commands{
      {"run", run_case, "case", {"--set", "--output", "--resume", "--quiet"}},
      {"check", check_case, "case", {"--set"}},
      {"study", run_study, "study", {"--output", "--quiet"}},
      {"keys", print_keys, "", {"--markdown"}}};
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  refuse(fmt::format("{} is not a command.{} The commands are {}.", in_quotes(name), suggestion(name, names),
                     join(names)));
}

Arguments parse(const Command& command, std::span<const std::string> words) {
  Arguments arguments;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!word->starts_with('-')) {
      if (command.file.empty() || !arguments.file.empty()) {
        refuse(fmt::format("{} is one argument too many. Put a path or a value with spaces in quotes.",
                           in_quotes(*word)));
      }
      arguments.file = *word;
      continue;
    }
    const std::string option = word->substr(0, word->find('='));
    if (std::find(command.options.begin(), command.options.end(), option) == command.options.end()) {
      refuse(fmt::format("{} is not an option of '{}'.{}", in_quotes(option), command.name,
                         suggestion(option, command.options)));
    }
    const auto value = [&] {
      std::string text = option != *word           ? word->substr(option.size() + 1)
                         : word + 1 != words.end() ? *++word
                                                   : "";
      if (text.empty() || text.starts_with("--")) refuse(option + " needs a value.");
      return text;
    };
    if (option == "--set") {
      arguments.assignments.push_back(value());
    } else if (option == "--output") {
      arguments.output = value();
    } else if (option != *word) {
      refuse(option + " takes no value.");
    } else {
      (option == "--resume"  ? arguments.resume
       : option == "--quiet" ? arguments.quiet
                             : arguments.markdown) = true;
    }
  }
  if (!command.file.empty() && arguments.file.empty())
    refuse(fmt::format("'{}' needs a {} file.", command.name, command.file));
  return arguments;
}

ExitStatus dispatch(const std::vector<std::string>& words, const Equations& equations) {
  const auto has = [&](const char* word) {
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  if (words.empty()) {
    std::cerr << kUsage;
    return kBadInput;
  }
  if (has("--help") || has("-h") || words[0] == "help") {
    std::cout << kUsage;
    return kFinished;
  }
  if (has("--version")) {
    std::cout << "coppice " << version() << '\n';
    return kFinished;
  }
  const Command& command = find_command(words[0]);
  return command.action(parse(command, std::span(words).subspan(1)), equations);
}

ExitStatus report(const char* message, ExitStatus status) {
  std::cerr << "coppice: " << message << '\n';
  return status;
}

}  // namespace

const char* version() { return COPPICE_VERSION; }

int run_command_line(int argc, const char* const* argv, const Equations& equations) {
  try {
    return dispatch({argv + std::min(argc, 1), argv + argc}, equations);
  } catch (const InputError& error) {
    return report(error.what(), kBadInput);
  } catch (const OutputError& error) {
    return report(error.what(), kOutputFailed);
  } catch (const std::bad_alloc&) {
    return report(
        "the run ran out of memory. Use fewer levels or elements, or a larger tolerance or "
        "adaptivity.refine.",
        kSolutionFailed);
  }
}

}  // namespace coppice
