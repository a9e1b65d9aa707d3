#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace coppice {

enum class Command { none, help, version, run, check, study, keys };

struct Arguments {
  Command command = Command::none;
  std::filesystem::path file{};
  std::vector<std::string> assignments{};
  std::optional<std::filesystem::path> output{};
  bool resume = false;
  bool quiet = false;
  bool markdown = false;

  [[nodiscard]] std::filesystem::path output_folder() const {
    return output.value_or("output" / file.stem());
  }
};

/// `words` are the arguments after the name of the program. Throws InputError.
Arguments parse_arguments(const std::vector<std::string>& words);

/// The text that --help prints.
const char* usage();

}  // namespace coppice
