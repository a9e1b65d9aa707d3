#pragma once

// Solving a case within a program. All of this may be called from several threads at once, as long as none of
// them changes a Case that another uses.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "coppice/coppice.hpp"
#include "coppice/errors.hpp"

namespace Teuchos {
class ParameterList;
}

namespace coppice {

namespace detail {
struct CaseData;
struct ProfileData;
struct SolutionData;
}  // namespace detail

/// A case as it was written. solve() checks its keys and values. Its members throw CaseError.
class Case {
 public:
  /// Reads a file of YAML or Teuchos XML. Paths in it are relative to the file.
  static Case from_file(const std::filesystem::path& file);
  /// Reads YAML or Teuchos XML from memory. Paths in it are relative to the working directory.
  static Case from_text(std::string_view text);
  static Case from_list(const Teuchos::ParameterList& list);

  /// Replaces the value of a dotted key by some YAML, as `--set` does. "null" removes it.
  Case& set(const std::string& key, std::string_view yaml);
  Case& set(const std::string& key, double number);
  Case& set(const std::string& key, const std::vector<double>& numbers);
  Case& set(const std::string& key, std::initializer_list<double> numbers) {
    return set(key, std::vector(numbers));
  }
  /// Makes `name` a function in formulas, as a file in `problem.tables` does.
  Case& set_table(const std::string& name, std::vector<double> knots, std::vector<double> values);

  // Not part of the API.
  explicit Case(std::shared_ptr<const detail::CaseData> data) : data_(std::move(data)) {}
  [[nodiscard]] const detail::CaseData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::CaseData> data_;
};

/// Numbers by their names. Use `at(name)`, which throws for a name that is not there.
using Values = std::map<std::string, double>;
using Columns = std::map<std::string, std::vector<double>>;

/// The solution at one time. Copies share their numbers, which never change.
class Profile {
 public:
  /// A row of elements.csv. On a mesh, the extents are those of the box around the element.
  struct Element {
    enum class State { frozen, twig, leaf };

    int level = 0;  ///< counts from 1
    double left = 0;
    double right = 0;
    State state = State::leaf;
    int degree = 0;
    int nodes = 0;  ///< the collocation nodes in time
    double estimate_space = 0;
    double estimate_time = 0;
    // The extents in y and in z, where the domain has these axes.
    double bottom = 0;
    double top = 0;
    double back = 0;
    double front = 0;
  };

  [[nodiscard]] double time() const;
  /// The number of coordinates: 1, 2 or 3.
  [[nodiscard]] int dimension() const;
  /// The conserved variables, then the primitive ones that are not among them.
  [[nodiscard]] const std::vector<std::string>& variables() const;

  /// All variables at a point, by the polynomial of its leaf. On a face that is the mean of both sides.
  /// Throws std::out_of_range outside a box. Outside a mesh, such as in a hole, all values are NaN.
  [[nodiscard]] Values operator()(double x) const;
  /// All variables at many points, which is much faster than one by one.
  [[nodiscard]] Columns operator()(std::span<const double> x) const;
  /// All variables at points in two or three dimensions, with one y and one z for each x. All overloads throw
  /// std::invalid_argument unless they get as many coordinates as the domain has.
  [[nodiscard]] Values operator()(double x, double y) const;
  [[nodiscard]] Columns operator()(std::span<const double> x, std::span<const double> y) const;
  [[nodiscard]] Values operator()(double x, double y, double z) const;
  [[nodiscard]] Columns operator()(std::span<const double> x, std::span<const double> y,
                                   std::span<const double> z) const;

  /// The columns of solution.csv: the coordinates and the variables at the nodes of the leaves.
  [[nodiscard]] Columns nodes() const;
  /// The whole forest, level by level.
  [[nodiscard]] std::vector<Element> elements() const;

  // Not part of the API.
  explicit Profile(std::shared_ptr<const detail::ProfileData> data) : data_(std::move(data)) {}
  [[nodiscard]] const detail::ProfileData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ProfileData> data_;
};

/// A row of steps.csv.
struct Step {
  std::int64_t step = 0;  ///< counts from 1
  double time = 0;        ///< the time at the end of the step
  double size = 0;
  int cycles = 0;
  int rejected = 0;
  double estimate_space = 0;
  double estimate_time = 0;
  std::vector<int> active{};  ///< the number of active elements on each level that the run may use
};

/// The main keys of summary.json.
struct Summary {
  std::string status{};  ///< "finished", or "interrupted" if the run was stopped
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  double solve_seconds = 0;
  std::optional<double> error_l2{};        ///< with `problem.exact`
  std::optional<double> error_estimate{};  ///< with `verify`
  std::vector<std::string> warnings{};
  std::string json{};  ///< the text of summary.json, with all its keys
};

/// The profile at the end of a run, with the run's history.
class Solution : public Profile {
 public:
  /// The entries of `output.times` that the run has reached.
  [[nodiscard]] std::vector<double> times() const;
  /// The profile at one of times(), or at the end. Throws std::out_of_range for any other time.
  [[nodiscard]] Profile at(double time) const;
  /// The columns of probes.csv. They are empty without `output.probes`.
  [[nodiscard]] const Columns& probes() const;
  [[nodiscard]] const std::vector<Step>& steps() const;
  [[nodiscard]] const Summary& summary() const;
  /// The program's remarks on the case, such as that a key has no effect.
  [[nodiscard]] const std::vector<std::string>& notes() const;

  // Not part of the API.
  Solution(Profile end, std::shared_ptr<const detail::SolutionData> history)
      : Profile(std::move(end)), history_(std::move(history)) {}
  [[nodiscard]] const detail::SolutionData& history() const { return *history_; }

 private:
  std::shared_ptr<const detail::SolutionData> history_;
};

/// What an observer sees: the profile after a step.
class Progress : public Profile {
 public:
  [[nodiscard]] const Step& step() const { return step_; }
  /// Makes this step the last.
  void stop() { stopped_ = true; }

  // Not part of the API.
  Progress(Profile profile, Step step) : Profile(std::move(profile)), step_(std::move(step)) {}
  [[nodiscard]] bool stopped() const { return stopped_; }

 private:
  Step step_;
  bool stopped_ = false;
};

/// The options of solve(). `observer` and `interrupted` are called on its thread. An exception from either
/// stops the run, and is rethrown once the output is complete.
struct Options {
  Equations equations{};
  /// The folder for all that the program writes. Without it nothing is written.
  std::optional<std::filesystem::path> output{};
  /// Sees each step. When `verify` repeats the run, the steps count from 1 again.
  std::function<void(Progress&)> observer{};
  /// Stops the run by returning true. It is asked before each step, also while `verify` measures the error.
  std::function<bool()> interrupted{};
};

/// Does what `coppice run` does, to the same bits. It prints nothing, and starts no threads, no MPI and no
/// signal handlers. Throws CaseError, SolutionError and OutputError.
Solution solve(const Case& input, const Options& options = {});

/// Opens the output folder of a finished run. Throws CaseError.
[[nodiscard]] Solution load(const std::filesystem::path& folder);

}  // namespace coppice
