#pragma once

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <cstdlib>

#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {

/// Runs the cases of test/data/ranks on any number of ranks.
class SharedRun : public Program {
 protected:
  /// The words for a run into the folder `output`. A change that starts with a hyphen is an option.
  static Words run_of(const std::string& name, const std::string& output, const Words& changes = {}) {
    Words words{"run", name.ends_with(".yaml") ? name : source("test/data/ranks/" + name + ".yaml").string(),
                "--output", output};
    for (const std::string& change : changes) {
      if (!change.starts_with('-')) words.emplace_back("--set");
      words.push_back(change);
    }
    return words;
  }

  [[nodiscard]] Exit on(int ranks, const Words& words) const {
    return coppice(words, ranks > 1 ? mpirun(ranks) : Words{});
  }

  /// A launcher for three ranks, of which the second first runs a command of the shell.
  static Words second_rank_does(const std::string& command) {
    Words words = mpirun(3);
    words.insert(
        words.end(),
        {"sh", "-c", "if [ $OMPI_COMM_WORLD_RANK = 1 ]; then " + command + R"(; fi; exec "$@")", "sh"});
    return words;
  }

  static int count_of(const std::string& part, const std::string& text) {
    int count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
    return count;
  }

  /// Expects the same rows in the same order. Values may differ only by the order of sums, and so by far
  /// less than the 1e-5 that the linear solver leaves.
  void expect_same(const std::string& file, const std::string& one, const std::string& other) const {
    constexpr double kAgreement = 1e-10;
    const Table expected = table(one + "/" + file);
    Table found = table(other + "/" + file);
    ASSERT_EQ(found.size(), expected.size()) << file;
    for (const auto& [name, column] : expected) {
      const std::vector<std::string>& others = found[name];
      ASSERT_EQ(others.size(), column.size()) << file;
      if (name == "state") {
        EXPECT_TRUE(others == column);
      }
      for (std::size_t row = 0; row < column.size(); ++row)
        ASSERT_NEAR(std::strtod(others[row].c_str(), nullptr), std::strtod(column[row].c_str(), nullptr),
                    kAgreement)
            << other << "/" << file << ": " << name << ", row " << row;
    }
  }

  void expect_same_run(const std::string& one, const std::string& other) const {
    ASSERT_FALSE(table(one + "/solution.csv").empty());
    for (const char* file :
         {"elements.csv", "solution.csv", "steps.csv", "cells.csv", "probes.csv", "profiles.csv"})
      expect_same(file, one, other);
    const auto summary = json(other + "/summary.json");
    for (const double imbalance : summary["balance"]["relative_imbalance"]) EXPECT_LT(imbalance, 1e-12);
  }
};

}  // namespace coppice::test
