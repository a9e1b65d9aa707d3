#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "coppice/solve.hpp"
#include "support/program.hpp"

namespace coppice::test {

/// Calls of the library, beside the program.
class Calls : public Program {
 protected:
  /// Takes a few milliseconds.
  static Case heat() {
    return Case::from_text(R"yaml(
      problem: {equation: convection_diffusion, velocity: 0, viscosity: 1, domain: [0, 1], boundary: dirichlet,
                exact: exp(-pi^2 * t) * sin(pi * x)}
      time: {end: 0.1}
      output: {frames: 1}
      tolerance: 1e-8)yaml");
  }
  static double exact_heat(double x, double t) {
    return std::exp(-std::numbers::pi * std::numbers::pi * t) * std::sin(std::numbers::pi * x);
  }

  template <class Expected>
  static std::string message_of(const Case& input, const Options& options = {}) {
    try {
      coppice::solve(input, options);
    } catch (const Expected& error) {
      return error.what();
    }
    return "no error";
  }

  /// A CSV file, with 0, 1 and 2 for the states of elements.
  [[nodiscard]] Columns numbers(const std::string& file) const {
    Columns columns;
    for (const auto& [name, cells] : table(file)) {
      for (const std::string& cell : cells)
        columns[name].push_back(cell == "leaf" ? 2 : cell == "twig" ? 1 : std::strtod(cell.c_str(), nullptr));
    }
    return columns;
  }

  static void add_row(Columns& columns, const Values& row) {
    for (const auto& [name, value] : row) columns[name].push_back(value);
  }

  static Columns columns_of(const std::vector<Step>& steps) {
    Columns columns;
    for (const Step& s : steps) {
      add_row(columns, {{"step", s.step},
                        {"time", s.time},
                        {"size", s.size},
                        {"cycles", s.cycles},
                        {"rejected", s.rejected},
                        {"estimate_space", s.estimate_space},
                        {"estimate_time", s.estimate_time}});
      for (std::size_t l = 0; l < s.active.size(); ++l)
        columns["active_" + std::to_string(l + 1)].push_back(s.active[l]);
    }
    return columns;
  }

  static Columns columns_of(const std::vector<Profile::Element>& elements) {
    Columns columns;
    for (const Profile::Element& e : elements) {
      add_row(columns, {{"level", e.level},
                        {"left", e.left},
                        {"right", e.right},
                        {"state", static_cast<int>(e.state)},
                        {"degree", e.degree},
                        {"nodes", e.nodes},
                        {"estimate_space", e.estimate_space},
                        {"estimate_time", e.estimate_time}});
    }
    return columns;
  }

  static Columns profiles_of(const Solution& solution) {
    Columns columns;
    for (const double t : solution.times()) {
      for (const auto& [name, values] : solution.at(t).nodes())
        columns[name].insert(columns[name].end(), values.begin(), values.end());
      columns["t"].resize(columns["x"].size(), t);
    }
    return columns;
  }
};

}  // namespace coppice::test
