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

  /// In the CSV text the numbers read back exactly, and a spreadsheet cannot mistake any cell for a formula.
  [[nodiscard]] std::string to_csv() const;
  /// Formats the table for a terminal, with the messages of the runs below the table.
  [[nodiscard]] std::string to_text() const;
  /// Makes the plots that the study asks for. By default these show the error against each varied key and
  /// against the run time.
  [[nodiscard]] std::vector<Plot> plots() const;

 private:
  [[nodiscard]] std::optional<double> number(std::size_t row, const std::string& column) const;
  /// Names the column of the error against the exact solution or the reference run, or else that of the error
  /// against the reference cells.
  [[nodiscard]] std::string error_column() const;
  void add_orders();
  void add_ratios();
  /// Returns the header and the rows of the table, without the columns that are empty.
  [[nodiscard]] std::vector<std::vector<std::string>> cells(bool exact) const;
  [[nodiscard]] Plot plot(const PlotRequest& request) const;

  const Study& study_;
  std::vector<RunResult> results_;
};

}  // namespace coppice
