#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coppice/solve.hpp"
#include "io/document/document.hpp"
#include "results/leaf_index.hpp"
#include "results/variables.hpp"

namespace coppice::detail {

/// The name of a case that has no file, in messages and in the report.
inline constexpr const char* kNameless = "case";

struct CaseData {
  Node tree;  ///< as normalise_case() returns it
  std::filesystem::path file;
};

/// Makes a case from a document that has not been normalised yet.
Case case_of(Node document, std::filesystem::path file = kNameless);
/// Returns a copy of a case in which a dotted key, such as time.end, has a new value.
Case with_value(const Case& input, const std::string& key, Node value);

/// How the variables of a solution follow from the values of its snapshots.
struct Naming {
  std::vector<std::string> names;
  /// The equation whose conserved variables the snapshots hold. If it is null, they hold all variables.
  std::shared_ptr<const Equation> equation{};
  /// The ratio of specific heats, if the equation is a built-in gas. A pickle stores this number in place of
  /// the equation.
  std::optional<double> gamma{};

  static Naming of_gas(double gamma, int dimension);
  [[nodiscard]] Variables variables() const { return equation ? Variables(*equation) : Variables(names); }
  /// The column names of probes.csv.
  [[nodiscard]] std::vector<std::string> probe_columns(int dimension) const;
};

struct ProfileData {
  ProfileData(Snapshot snapshot, Naming naming) : snapshot(std::move(snapshot)), naming(std::move(naming)) {}
  ProfileData(const ProfileData&) = delete;
  ProfileData& operator=(const ProfileData&) = delete;

  Snapshot snapshot;
  Naming naming;
  LeafIndex index{snapshot};
};

Profile profile_of(Snapshot snapshot, Naming naming);

struct SolutionData {
  std::vector<Profile> profiles{};
  Columns probes{};
  std::vector<Step> steps{};
  Summary summary{};
  std::vector<std::string> notes{};
};

/// Parses the text of summary.json. Throws nlohmann::json::exception.
Summary summary_of(std::string json);

}  // namespace coppice::detail
