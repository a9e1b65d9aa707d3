#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/case/case.hpp"

namespace coppice {

/// One row of a study.
struct StudyRun {
  std::string series;
  /// The values of the varied keys as they were written. The `key` of each node is the dotted key.
  std::vector<Node> values{};
  /// Runs that differ only in the last group of varied keys form one curve of a plot. `curve` is its label,
  /// and `abscissa` is the first key of that group.
  std::string curve{};
  std::string abscissa{};
  /// Runs with the same values of the study's own `vary` are compared with the same baseline.
  std::size_t common_point = 0;

  std::optional<CheckedCase> input{};
  std::string complaint{};  ///< says why the case is invalid, if there is no input
};

struct PlotRequest {
  std::string x;
  std::vector<std::string> y;
};

struct Study {
  std::string title{};
  std::vector<StudyRun> runs{};
  std::vector<std::string> varied_keys{};  ///< the keys that any run varies, in the order of their first use
  int repeats = 1;
  std::string baseline{};  ///< the name of a series
  std::optional<CheckedCase> reference_run{};
  std::vector<double> reference_cells{};  ///< the means of the first variable on a uniform grid
  std::vector<PlotRequest> plots{};       ///< if empty, the default plots are drawn
  bool pictures = false;
};

/// The columns of results that a plot can show, besides the varied keys.
const std::vector<std::string>& result_columns();

/// Throws InputError. If the case is invalid in only some runs, those runs get a complaint in place of their
/// input.
Study read_study(const std::filesystem::path& file, const Equations& equations);

}  // namespace coppice
