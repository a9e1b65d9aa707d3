#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/report/plot.hpp"
#include "study/runner.hpp"

namespace coppice {

/// The table of a study, with the orders and the ratios to the baseline that follow from its runs.
class StudyResults {
 public:
  StudyResults(const Study& study, std::vector<RunResult> results);

  /// Numbers read back exactly, and no text can be taken for a formula by a spreadsheet.
  [[nodiscard]] std::string to_csv() const;
  /// For a terminal, with the messages below it.
  [[nodiscard]] std::string to_text() const;
  /// The plots that the study asks for, or else convergence and error against time.
  [[nodiscard]] std::vector<Plot> plots() const;

 private:
  [[nodiscard]] std::optional<double> number(std::size_t row, const std::string& column) const;
  /// The error from the exact solution or the reference run, or else from the reference cells.
  [[nodiscard]] std::string error_column() const;
  void add_orders();
  void add_ratios();
  /// The header and the rows, without the columns that are empty.
  [[nodiscard]] std::vector<std::vector<std::string>> cells(bool exact) const;
  [[nodiscard]] Plot plot(const PlotRequest& request) const;

  const Study& study_;
  std::vector<RunResult> results_;
};

}  // namespace coppice
