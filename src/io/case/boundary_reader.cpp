#include "io/case/boundary_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formula/terms.hpp"
#include "io/case/mesh_boundaries.hpp"
#include "io/text/text.hpp"
#include "physics/formulas/state_formulas.hpp"

namespace coppice {
namespace {

/// The data and the conditions on a side are checked at this many points along each of its directions. An end
/// of an interval is a single point.
constexpr int kPointsOnSide = 64;

bool has_cross_diffusion(const LawFormulas& law) {
  for (int k = 0; k < law.size() * law.size(); ++k) {
    if (k % (law.size() + 1) != 0 && !law.is_zero(law.diffusion[k])) return true;
  }
  return false;
}

class BoundaryReader {
 public:
  BoundaryReader(FormulaReader& formulas, const DataChecks& checks, const LawFormulas* law,
                 const Problem& problem)
      : formulas_(formulas),
        p_(formulas.p),
        checks_(checks),
        problem_(problem),
        variables_(primitive_names(*problem.equation)),
        walls_mix_(law != nullptr && !has_cross_diffusion(*law)) {}

  /// Reads the conditions on one boundary, which has either a single condition or a list of parts.
  std::vector<Boundary> read_named(const std::string& key, const std::string& name) {
    std::vector<Point> open = transformed(problem_.points_on(name, kPointsOnSide), &BoundaryPoint::point);
    if (!p_.is_list(key)) return {read(key, open, false)};

    std::vector<Boundary> parts;
    for (const std::string& number : p_.names(key)) {
      const std::string own = fmt::format("{}.{}", key, number);
      if (!parts.empty() && !parts.back().where)
        p_.refuse(own,
                  "follows a part without a condition, which takes all that is left. Give that one a formula "
                  "under where.");
      const Function where = formulas_.function(formulas_.term(own + ".where", kOfCoordinates | kOfTime));
      const auto claimed = std::stable_partition(open.begin(), open.end(),
                                                 [&](Point point) { return where && where(point, 0) == 0; });
      parts.push_back(read(own, std::span(claimed, open.end()), true));
      parts.back().where = where;
      open.erase(claimed, open.end());

      if (parts.back().kind == BoundaryKind::periodic)
        p_.refuse(own, "is periodic, which only a whole boundary can be. Choose another kind.");
    }
    if (!open.empty())
      p_.refuse(key,
                fmt::format("has no part at {}. Add a last part without a condition.", to_string(open[0])));
    return parts;
  }

 private:
  /// Reads one condition, and checks its data at the given points.
  Boundary read(const std::string& key, std::span<const Point> points, bool is_part) {
    Boundary boundary = read_kinds(formulas_.key_of(key, "type"));
    std::vector<std::string> allowed;
    for (int v = 0; v < std::ssize(variables_); ++v) {
      if (boundary.kind_of(v) == BoundaryKind::dirichlet || boundary.kind_of(v) == BoundaryKind::neumann)
        allowed.push_back(variables_[v]);
    }
    allowed.emplace_back("type");
    if (is_part) allowed.emplace_back("where");
    formulas_.refuse_other_names(key, allowed);
    read_data(key, points, boundary);
    return boundary;
  }
  [[nodiscard]] BoundaryKind read_kind(const std::string& key) const {
    const std::vector<std::string> kinds{"periodic", "dirichlet", "neumann", "outflow", "wall"};
    if (!p_.is_text(key)) p_.refuse(key, "is missing. Give one of " + join(kinds) + ".");
    const std::string kind = p_.text(key);
    const auto found = std::ranges::find(kinds, kind);
    if (kind == "robin")
      p_.refuse(key,
                "is 'robin'. Write that as neumann, with data that use the variables, as in {type: neumann, "
                "u: 1 - u}.");
    if (found == kinds.end()) p_.refuse(key, not_one_of(kind, kinds));
    return static_cast<BoundaryKind>(found - kinds.begin());
  }

  [[nodiscard]] Boundary read_kinds(const std::string& key) const {
    if (p_.names(key).empty()) return {read_kind(key)};
    formulas_.refuse_other_names(key, variables_);
    Boundary boundary{BoundaryKind::mixed};
    for (const std::string& variable : variables_)
      boundary.kinds.push_back(read_kind(formulas_.key_of(key, variable)));
    if (std::ranges::count(boundary.kinds, boundary.kinds[0]) == std::ssize(variables_))
      return {boundary.kinds[0]};
    if (boundary.has(BoundaryKind::periodic))
      p_.refuse(key, "is periodic for some variables only. Make it so for all, or for none.");
    if (boundary.has(BoundaryKind::wall) && !walls_mix_)
      p_.refuse(key,
                "is a wall for some variables only, but their fluxes are coupled. Use neumann or dirichlet "
                "for them.");
    return boundary;
  }

  void read_data(const std::string& key, std::span<const Point> points, Boundary& boundary) {
    std::vector<formula::Term> responses;
    for (int v = 0; v < std::ssize(variables_); ++v) {
      const std::string name = key + "." + canonical(variables_[v]);
      const bool dirichlet = boundary.kind_of(v) == BoundaryKind::dirichlet;
      const formula::Term term = formulas_.term(name, dirichlet ? kOfCoordinates | kOfTime : ~0U);
      formula::Summands parts;
      if (term != formula::kNoTerm) parts = split_sum(formulas_.graph, term, kOfState);
      if (parts.with != formula::kNoTerm && parts.without == formula::kNoTerm)
        parts.without = formulas_.graph.constant(0);
      boundary.data.push_back(formulas_.function(parts.without));
      for (const Point point : points) checks_.value(name, boundary.data.back(), v, point, 0, dirichlet);
      responses.push_back(parts.with);
      formulas_.follow(parts.with);
    }
    if (std::ranges::count(responses, formula::kNoTerm) < std::ssize(responses))
      boundary.response = std::make_shared<StateFormulas>(formulas_.graph, responses);
  }

  FormulaReader& formulas_;
  const Parameters& p_;
  const DataChecks& checks_;
  const Problem& problem_;
  const std::vector<std::string>& variables_;
  bool walls_mix_;
};

void read_sides(const FormulaReader& formulas, BoundaryReader& reader, Problem& problem,
                std::vector<std::string>& notes) {
  const Parameters& p = formulas.p;
  const std::string section = "problem.boundary";
  const std::string for_rest = fmt::format("{}.{}", section, kDefaultBoundary);
  const bool apart = !p.names(section).empty() && !p.has(section + ".type");
  std::vector<std::string> names = problem.boundary_names();
  names.emplace_back(kDefaultBoundary);
  if (apart) formulas.refuse_other_names(section, names);
  for (const Side side : sides_of(problem.dimension())) {
    std::string key = apart ? section + "." + names[side] : section;
    if (!p.has(key) && p.has(for_rest)) key = for_rest;
    std::vector<Boundary>& parts = problem.boundaries[names[side]] = reader.read_named(key, names[side]);
    const double x = problem.domain.end(side);
    if (problem.axis_power(x) == 0 || parts[0].kind == BoundaryKind::wall ||
        parts[0].kind == BoundaryKind::periodic)
      continue;
    notes.push_back(
        fmt::format("{}: {}: has no effect at x = {}. The area vanishes there, so that end is a wall.",
                    p.origin(key), key, x));
    parts = {{BoundaryKind::wall}};
  }
}

}  // namespace

void read_boundaries(FormulaReader& formulas, const DataChecks& checks, const LawFormulas* law,
                     GmshMesh* mesh, Problem& problem, std::vector<std::string>& notes) {
  BoundaryReader reader(formulas, checks, law, problem);
  if (mesh == nullptr) return read_sides(formulas, reader, problem, notes);
  const std::vector<std::string> keys = assign_conditions(formulas.p, *mesh, notes);
  problem.mesh = mesh->mesh();
  problem.boundaries.clear();
  for (std::size_t k = 0; const std::string& name : problem.boundary_names()) {
    const std::string& key = keys[k++];
    problem.boundaries[name] = key.empty() ? std::vector<Boundary>(1) : reader.read_named(key, name);
    if (!key.empty() && problem.boundaries[name][0].kind == BoundaryKind::periodic)
      formulas.p.refuse(key, "is periodic variable by variable. Write it as the one word periodic.");
  }
}

}  // namespace coppice
