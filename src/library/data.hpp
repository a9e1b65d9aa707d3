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
  Node tree;  ///< normalised
  std::filesystem::path file;
};

/// `document` is a case as it was written.
Case case_of(Node document, std::filesystem::path file = kNameless);
/// `value` replaces that of a dotted key.
Case with_value(const Case& input, const std::string& key, Node value);

/// How the variables of a solution follow from the values of its snapshots.
struct Naming {
  std::vector<std::string> names;
  /// Of the conserved variables that the snapshots hold. Without it they hold all.
  std::shared_ptr<const Equation> equation{};
  /// If that is a built-in gas, which this number is enough to make again.
  std::optional<double> gamma{};

  static Naming of_gas(double gamma, int dimension);
  [[nodiscard]] Variables variables() const { return equation ? Variables(*equation) : Variables(names); }
};

struct ProfileData {
  ProfileData(Snapshot snapshot, Naming naming) : snapshot(std::move(snapshot)), naming(std::move(naming)) {}
  ProfileData(const ProfileData&) = delete;
  ProfileData& operator=(const ProfileData&) = delete;

  Snapshot snapshot;
  Naming naming;
  std::vector<const ElementSnapshot*> leaves = snapshot.leaves();
  Box hull = hull_of(leaves);
  std::shared_ptr<const LeafIndex> index =
      hull.dimension() == 2 ? std::make_shared<LeafIndex>(leaves) : nullptr;
};

Profile profile_of(Snapshot snapshot, Naming naming);

struct SolutionData {
  std::vector<Profile> profiles{};
  Columns probes{};
  std::vector<Step> steps{};
  Summary summary{};
  std::vector<std::string> notes{};
};

/// The columns of probes.csv, without a row.
Columns empty_probes(const Naming& naming, int dimension);
/// From the text of summary.json. Throws nlohmann::json::exception.
Summary summary_of(std::string json);

}  // namespace coppice::detail
