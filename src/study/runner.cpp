#include "study/runner.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "geometry/mesh.hpp"
#include "io/case/advice.hpp"
#include "io/case/findings.hpp"
#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/report/snapshot_plots.hpp"
#include "io/text/text.hpp"
#include "io/together.hpp"
#include "results/exact_error.hpp"
#include "study/cells.hpp"

namespace coppice {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunResult, status, message, numbers, warnings, picture)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Point, x, y, z, dimension)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Box, low, high)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BlockCell, block, index, counts)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ElementSnapshot, level, box, state, degree, nodes, estimate_space,
                                   estimate_time, values, cell)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Snapshot, time, domain, elements)

namespace {

using Json = nlohmann::json;

/// Is thrown to end the work of a rank when the user interrupts the study.
struct Interruption {};

/// All values of a case, with the checksums of the files that it names.
std::string describe(const CheckedCase& input) { return Json(input.effective.flatten()).dump(); }

/// A cache of results on disk. The key of a result describes everything that the result depends on, including
/// the build of the program.
class Store {
 public:
  explicit Store(std::filesystem::path folder) : folder_(std::move(folder)) {
    std::error_code ignored;
    const auto build_time = std::filesystem::last_write_time("/proc/self/exe", ignored);
    program_ = fmt::format("{} {}\n", version(), build_time.time_since_epoch().count());
  }

  /// Returns the cached result, or else computes and stores it. Sets `stored` to whether it was in the cache.
  template <class Result, class Compute>
  Result get(const std::string& description, Compute compute, bool& stored) const {
    const std::string key = program_ + description;
    const std::filesystem::path path = folder_ / fmt::format("{:016x}.json", std::hash<std::string>{}(key));
    try {
      const Json entry = Json::parse(std::ifstream(path));
      stored = entry.at("key") == key;
      if (stored) return entry.at("result").get<Result>();
    } catch (const Json::exception&) {
      stored = false;  // the entry is missing or damaged
    }
    Result result = compute();
    make_folder(folder_);
    write_file(path, Json{{"key", key}, {"result", result}}.dump());
    return result;
  }

 private:
  std::filesystem::path folder_;
  std::string program_;
};

class Runner {
 public:
  Runner(const Study& study, const std::filesystem::path& store, const RunnerHooks& hooks)
      : study_(study), store_(store), hooks_(hooks) {
    context_ =
        fmt::format("{} {}\n{}", study.pictures, std::hash<std::string>{}(Json(study.reference_cells).dump()),
                    study.reference_run ? describe(*study.reference_run) : "");
  }

  [[nodiscard]] Snapshot reference() const {
    bool stored = false;
    const CheckedCase& input = *study_.reference_run;
    try {
      return store_.get<Snapshot>(
          "reference\n" + describe(input), [&] { return solve(input)->run().snapshot(); }, stored);
    } catch (const SolutionFailure& failure) {
      throw SolutionError(fmt::format("{}: the reference run failed: {}", input.file.string(),
                                      explain_failure(failure, input)));
    }
  }

  [[nodiscard]] RunResult result(std::size_t index, int round, const Snapshot& reference) const {
    const StudyRun& run = study_.runs[index];
    bool stored = false;
    RunResult result{"invalid", printable(run.complaint)};
    try {
      if (run.input) {
        result = store_.get<RunResult>(
            fmt::format("{} {}{}", round, context_, describe(*run.input)),
            [&] { return measure(*run.input, reference); }, stored);
      }
    } catch (const std::bad_alloc&) {
      result = {"failed", kOutOfMemory};  // is not cached, since there may be more memory next time
    }
    hooks_.done(index, round, result, stored);
    return result;
  }

 private:
  [[nodiscard]] std::unique_ptr<Job> solve(const CheckedCase& input) const {
    auto job = std::make_unique<Job>(start(input));
    while (!job->finished()) {
      if (hooks_.interrupted()) throw Interruption();
      job->advance();
    }
    return job;
  }

  [[nodiscard]] RunResult measure(const CheckedCase& input, const Snapshot& reference) const {
    std::unique_ptr<Job> job;
    try {
      job = solve(input);
    } catch (const SolutionFailure& failure) {
      return {"failed", explain_failure(failure, input)};
    } catch (const InputError& error) {
      return {"invalid", printable(error.what())};
    }
    const Warnings warnings = warnings_of(*job);
    const Statistics statistics = job->statistics();
    RunResult result{"finished",
                     join(warnings.sentences, " "),
                     {{"seconds", statistics.solve_seconds},
                      {"steps", statistics.steps},
                      {"element_solves", statistics.element_solves}},
                     warnings.words};
    if (const std::optional<Verification>& found = job->verification(); found && found->error) {
      result.numbers["error_estimate"] = found->error->l2;
      if (found->discontinuous) result.numbers["mean_error_estimate"] = found->error->mean;
      result.numbers["verify_repeats"] = job->repeats();
    }
    assess(input.settings, job->run().snapshot(), reference, result);
    std::erase_if(result.numbers, [](const auto& entry) { return !std::isfinite(entry.second); });
    return result;
  }

  void assess(const Settings& settings, const Snapshot& snapshot, const Snapshot& reference,
              RunResult& result) const {
    std::map<std::string, double>& numbers = result.numbers;
    const auto error = [&](int c) {
      return study_.reference_run ? difference_l2(snapshot, reference, c)
                                  : error_l2(snapshot, settings.problem, c);
    };
    if (study_.reference_run || !settings.problem.exact.empty())
      numbers["error"] = worst_watched(settings.problem, error);
    if (settings.tolerance && numbers.contains("error"))
      numbers["error_per_tolerance"] = numbers["error"] / *settings.tolerance;
    if (const std::vector<double>& cells = study_.reference_cells; !cells.empty()) {
      const int columns = columns_for(settings.problem.domain, cells.size());
      numbers["mean_error"] = mean_difference(cell_means(snapshot, columns)[0], cells);
    }
    for (const ElementSnapshot* leaf : snapshot.leaves())
      numbers["estimate"] = std::hypot(numbers["estimate"], leaf->estimate_space + leaf->estimate_time);
    if (study_.pictures) {
      const Scene scene{snapshot, settings.problem};
      const SnapshotPlots& draw = plots_for(snapshot);
      result.picture =
          stack_plots({draw.solution(scene)[0], draw.levels(scene, {})[0], draw.estimates(scene)[0]});
    }
  }

  const Study& study_;
  Store store_;
  const RunnerHooks& hooks_;
  std::string context_;
};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// Lets each rank fill a JSON object by `work(part)`, and gives every rank the objects of all ranks.
template <class Work>
std::vector<Json> together(const Ranks& ranks, Work work) {
  const std::vector<std::string> answers = answers_of_each(ranks, [&] {
    Json part = Json::object();
    try {
      work(part);
    } catch (const Interruption&) {
      part["interrupted"] = true;
    }
    return part.dump();
  });
  return transformed(answers, [](const std::string& answer) { return Json::parse(answer); });
}

}  // namespace

std::vector<RunResult> run_all(const Study& study, const Ranks& ranks, const std::filesystem::path& store,
                               const RunnerHooks& hooks) {
  const Runner runner(study, store, hooks);
  std::vector<RunResult> results(study.runs.size());
  const Json first = together(ranks, [&](Json& part) {
    if (ranks.rank() == 0) part["reference"] = study.reference_run ? runner.reference() : Snapshot{};
  })[0];
  if (first.contains("interrupted")) return results;

  auto reference = first["reference"].get<Snapshot>();
  if (study.reference_run)
    reference.set_mappings(Snapshot::of(study.reference_run->settings.problem, 0).mappings);
  const std::vector<Json> parts = together(ranks, [&](Json& part) {
    // Each round repeats every run once, so that a drift in the speed of the computer affects all runs alike.
    std::vector<std::vector<double>> seconds(results.size());
    for (int round = 0; round < study.repeats; ++round) {
      for (std::size_t index = ranks.rank(); index < results.size(); index += ranks.size()) {
        if (round > 0 && seconds[index].empty()) continue;  // the run has failed before
        RunResult result = runner.result(index, round, reference);
        if (result.status == "finished") {
          seconds[index].push_back(result.numbers["seconds"]);
          result.numbers["seconds"] = median(seconds[index]);
        }
        part[std::to_string(index)] = result;
      }
    }
  });
  for (std::size_t index = 0; index < results.size(); ++index)
    results[index] = parts[index % parts.size()].value(std::to_string(index), RunResult{});
  return results;
}

}  // namespace coppice
