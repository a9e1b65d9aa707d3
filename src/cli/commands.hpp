#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "coppice/coppice.hpp"

namespace coppice {

enum ExitStatus : int {
  kFinished = 0,
  kBadInput = 2,
  kSolutionFailed = 3,
  kOutputFailed = 4,
  kInterrupted = 130
};

/// What follows the name of a command.
struct Arguments {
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

// These throw InputError and OutputError.
ExitStatus run_case(const Arguments& arguments, const Equations& equations);
ExitStatus check_case(const Arguments& arguments, const Equations& equations);
ExitStatus run_study(const Arguments& arguments, const Equations& equations);

}  // namespace coppice
