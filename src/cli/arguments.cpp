#include "cli/arguments.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include <algorithm>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

[[noreturn]] void refuse(const std::string& complaint) {
  throw InputError(complaint + " See 'coppice --help'.");
}

Command find_command(const std::string& name) {
  const std::vector<std::string> names{"run", "check", "study", "keys"};
  const std::array commands{Command::run, Command::check, Command::study, Command::keys};
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return commands[found - names.begin()];
  refuse(fmt::format("{} is not a command.{} The commands are {}.", in_quotes(name), suggestion(name, names),
                     join(names)));
}

std::string option_of(const std::string& word) { return word.substr(0, word.find('=')); }

/// Declares the options of `arguments.command`, which then fill in the other members.
void declare_options(CLI::App& parser, Arguments& arguments) {
  const auto add_value = [&](const std::string& name, const std::function<void(const std::string&)>& take) {
    parser.add_option(name)->take_all()->each([=](const std::string& value) {
      if (value.empty() || value.starts_with("--")) refuse(name + " needs a value.");
      take(value);
    });
  };
  const Command command = arguments.command;
  if (command == Command::run || command == Command::check)
    add_value("--set", [&](const std::string& value) { arguments.assignments.push_back(value); });
  if (command == Command::run || command == Command::study) {
    add_value("--output", [&](const std::string& value) { arguments.output = value; });
    parser.add_flag("--quiet", arguments.quiet);
  }
  if (command == Command::run) parser.add_flag("--resume", arguments.resume);
  if (command == Command::keys) parser.add_flag("--markdown", arguments.markdown);
}

/// Refuses two forms that CLI11 would accept: a flag with a value, as in `--quiet=true`, and an empty value,
/// as in `--output=`, for which CLI11 would take the next word.
void check_joined_values(const CLI::App& parser, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    const std::string name = option_of(word);
    const CLI::Option* option = name.starts_with("--") ? parser.get_option_no_throw(name) : nullptr;
    if (option == nullptr || word == name) continue;
    if (option->get_expected_max() == 0) refuse(name + " takes no value.");
    if (word == name + "=") refuse(name + " needs a value.");
  }
}

/// Takes the command's file from the words that belong to no option. There must be exactly one, unless the
/// command takes no file.
void take_file(const CLI::App& parser, Arguments& arguments) {
  const bool takes_file = arguments.command != Command::keys;
  for (const std::string& word : parser.remaining()) {
    if (word.starts_with('-')) {
      std::vector<std::string> names;
      for (const CLI::Option* option : parser.get_options()) names.push_back(option->get_name());
      refuse(fmt::format("{} is not an option of '{}'.{}", in_quotes(option_of(word)), parser.get_name(),
                         suggestion(option_of(word), names)));
    }
    if (!takes_file || !arguments.file.empty()) {
      refuse(fmt::format("{} is one argument too many. Put a path or a value with spaces in quotes.",
                         in_quotes(word)));
    }
    arguments.file = word;
  }
  if (takes_file && arguments.file.empty()) {
    refuse(fmt::format("'{}' needs a {} file.", parser.get_name(),
                       arguments.command == Command::study ? "study" : "case"));
  }
}

}  // namespace

Arguments parse_arguments(const std::vector<std::string>& words) {
  if (words.empty()) return {};
  if (contains(words, "--help") || contains(words, "-h") || words[0] == "help") return {Command::help};
  if (contains(words, "--version")) return {Command::version};

  Arguments arguments{find_command(words[0])};
  CLI::App parser("", words[0]);
  parser.set_help_flag();
  parser.allow_extras();
  declare_options(parser, arguments);
  check_joined_values(parser, words);
  try {
    parser.parse(std::vector(words.rbegin(), words.rend() - 1));
  } catch (const CLI::ParseError&) {
    refuse(words.back() + " needs a value.");  // take_file() reports all other mistakes
  }
  take_file(parser, arguments);
  return arguments;
}

const char* usage() {
  return R"(Coppice solves conservation laws in up to three dimensions by space-time adaptive MLSDC.

Usage:
  coppice run CASE [--set KEY=VALUE]... [--output DIR] [--resume] [--quiet]
  coppice check CASE [--set KEY=VALUE]...     validate, and print every effective value
  coppice study STUDY [--output DIR] [--quiet]
  coppice keys [--markdown]                   every key with its default and meaning
  coppice --help | --version

Under mpirun or srun, the ranks share a run in two or three dimensions, or the runs of a study.
With COPPICE_MPI=off each process works alone, and with COPPICE_MPI=on it always starts MPI.

Options:
  --set KEY=VALUE   replace a value of the case, as in --set levels.nodes=[3,5]; null removes it
  --output DIR      where to write (default: output/NAME for NAME.yaml)
  --resume          go on from the checkpoint in that folder, also to a later time.end
  --quiet           print only notes, warnings and errors

Exit status:
  0 finished, 2 bad input, 3 the solution failed, 4 output could not be written, 130 interrupted
)";
}

}  // namespace coppice
