#include "io/case/mesh_boundaries.hpp"

#include <fmt/format.h>

#include <set>

#include "io/mesh/connections.hpp"
#include "io/mesh/periodic.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr const char* kBoundarySection = "problem.boundary";

class Assignment {
 public:
  Assignment(const Parameters& parameters, GmshMesh& file)
      : p_(parameters), file_(file), mesh_(file.mesh()), keys_(mesh_->boundaries.size()) {}

  std::vector<std::string> make(std::vector<std::string>& notes) {
    const bool by_name = !p_.names(kBoundarySection).empty() && !p_.has(key_named("type"));
    for (const std::string& name : by_name ? p_.names(kBoundarySection) : std::vector<std::string>{}) {
      if (name != kDefaultBoundary) claim(boundaries_named(name, key_named(name)), key_named(name));
    }
    for (const std::string& key : std::set(keys_.begin(), keys_.end())) {
      if (!key.empty() && p_.has(key + ".with")) join_by_shift(key);
    }
    const std::string for_rest = by_name ? key_named(kDefaultBoundary) : kBoundarySection;
    if (by_name && p_.has(for_rest) && !contains(keys_, ""))
      notes.push_back(fmt::format("{}: {}: has no effect, since every boundary has a condition of its own.",
                                  p_.origin(for_rest), for_rest));
    for (std::size_t k = 0; k < keys_.size(); ++k) {
      if (keys_[k].empty() && !p_.has(for_rest)) refuse_without_condition(static_cast<int>(k));
      if (keys_[k].empty()) keys_[k] = for_rest;
    }
    join_as_in_file();
    return transformed(keys_, [&](const std::string& key) { return is_periodic(key) ? "" : key; });
  }

 private:
  static std::string key_named(const std::string& name) {
    return fmt::format("{}.{}", kBoundarySection, name);
  }

  [[nodiscard]] bool is_periodic(const std::string& key) const {
    const std::string of_kind = p_.is_text(key) ? key : key + ".type";
    return p_.is_text(of_kind) && p_.text(of_kind) == "periodic";
  }

  [[nodiscard]] std::string place_of(const Mesh::Face& face) const {
    return fmt::format("the face of {} at {}", file_.blocks().name(face.block),
                       to_string(centre_of(*mesh_, face)));
  }

  /// The boundaries of the groups that have a name, or else of the group with that number. `key` gives the
  /// name.
  [[nodiscard]] std::vector<int> boundaries_named(const std::string& name, const std::string& key) const {
    const auto spelling = [](const std::string& word) {
      return canonical(identifier_of(boundary_key_of(word)));
    };
    const std::vector<Mesh::Group>& groups = mesh_->groups_of_faces;
    for (const bool by_number : {false, true}) {
      std::vector<int> boundaries;
      bool is_found = false;
      for (const Mesh::Group& group : groups) {
        if (spelling(by_number ? std::to_string(group.number) : group.name) != spelling(name)) continue;
        is_found = true;
        boundaries.insert(boundaries.end(), group.parts.begin(), group.parts.end());
      }
      if (is_found && boundaries.empty())
        p_.refuse(
            key, "names faces within the mesh, which take no condition. Remove it, or split the mesh there.");
      if (is_found) return boundaries;
    }
    std::vector<std::string> labels;
    for (const Mesh::Group& group : groups) {
      if (!group.parts.empty()) labels.push_back(printable(label_of(group)));
    }
    p_.refuse(
        key,
        labels.empty()
            ? "names a boundary, but the mesh has no physical groups of faces. Give one kind for the whole "
              "boundary, or name its parts in Gmsh, with Physical Curve or Physical Surface. In MSH 2.2, "
              "Mesh.SaveAll drops the groups."
            : fmt::format("names no boundary of the mesh.{} Use {} or {}.", suggestion(name, labels),
                          join(labels), kDefaultBoundary));
  }

  /// Groups may overlap, as long as they do not contradict each other.
  void claim(const std::vector<int>& boundaries, const std::string& key) {
    for (const int k : boundaries) {
      const std::string& other = keys_[k];
      const bool agree = other.empty() || other == key || (is_periodic(key) && is_periodic(other)) ||
                         (p_.is_text(key) && p_.is_text(other) && p_.text(key) == p_.text(other));
      if (!agree)
        p_.refuse(key, fmt::format(
                           "and {} both give a condition to {}. Remove one of them, or give the condition of "
                           "the larger group as {}.",
                           other, place_of(mesh_->boundaries[k].faces[0]), kDefaultBoundary));
      if (other.empty() || p_.has(key + ".with")) keys_[k] = key;
    }
  }

  [[noreturn]] void refuse_without_condition(int boundary) const {
    const Mesh::Group* group = find_or_null(
        mesh_->groups_of_faces, [&](const Mesh::Group& each) { return contains(each.parts, boundary); });
    const std::string place = place_of(mesh_->boundaries[boundary].faces[0]);
    p_.refuse(
        kBoundarySection,
        group != nullptr
            ? fmt::format("has no condition for {}, which has {}. Add one under that name, or under {}.",
                          in_quotes(label_of(*group)), place, kDefaultBoundary)
            : fmt::format("has no condition for the faces that are in no physical group, such as {}. Add one "
                          "under {}.",
                          place, kDefaultBoundary));
  }

  [[nodiscard]] bool is_open(int boundary) const { return !file_.mesh()->boundaries[boundary].faces.empty(); }

  void join_by_shift(const std::string& key) {
    const std::string with = key + ".with";
    if (!is_periodic(key)) p_.refuse(with, "belongs only to the type periodic. Remove it.");
    if (!p_.is_text(with)) p_.refuse(with, "must be the name or the number of a boundary.");
    std::vector<int> own = boundaries_named(split(key, '.').back(), key);
    const std::vector<int> others = boundaries_named(p_.text(with), with);
    if (own == others) p_.refuse(with, "names its own boundary. Name the opposite one.");
    claim(others, key);
    if (!is_open(own[0]) && !is_open(others[0])) return;  // the two name each other
    const Motion shift = shift_between(file_.blocks(), *mesh_, own, others);
    own.insert(own.end(), others.begin(), others.end());
    if (const auto alone = file_.make_periodic(own, {shift}))
      p_.refuse(with, fmt::format(
                          "names a boundary that is no shifted copy of this one: {} has no partner. Mesh the "
                          "two alike, with Periodic Curve or Periodic Surface in Gmsh, and then leave out "
                          "'with'.",
                          place_of(*alone)));
  }

  void join_as_in_file() {
    std::vector<int> boundaries;
    for (int k = 0; k < std::ssize(keys_); ++k) {
      if (!is_periodic(keys_[k])) continue;
      for (const std::string& name : p_.names(keys_[k])) {
        if (name != "type" && (name != "with" || is_open(k)))
          p_.refuse(
              fmt::format("{}.{}", keys_[k], name),
              "is not a key here. A periodic boundary takes no data, and only a named one takes 'with'.");
      }
      if (is_open(k)) boundaries.push_back(k);
    }
    if (boundaries.empty()) return;
    const std::vector<Motion> motions = periodic_motions(file_.blocks().file);
    if (motions.empty())
      p_.refuse(
          keys_[boundaries[0]],
          "is periodic, but the mesh has no section $Periodic. Name the opposite boundary, as in {type: "
          "periodic, with: right}, or use Periodic Curve or Periodic Surface in Gmsh.");
    if (const auto alone = file_.make_periodic(boundaries, motions))
      p_.refuse(
          keys_[mesh_->link(alone->block, alone->side).boundary],
          fmt::format("is periodic, but the section $Periodic of the mesh takes {} to no other periodic "
                      "boundary. Make both sides periodic, or give this one another kind.",
                      place_of(*alone)));
  }

  const Parameters& p_;
  GmshMesh& file_;
  std::shared_ptr<const Mesh> mesh_;  // before any faces are joined
  std::vector<std::string> keys_;     // of the conditions, for each boundary
};

}  // namespace

std::string boundary_key_of(const std::string& name) {
  return !name.empty() && name.find_first_not_of("0123456789") == std::string::npos ? "group_" + name : name;
}

std::vector<std::string> assign_conditions(const Parameters& p, GmshMesh& file,
                                           std::vector<std::string>& notes) {
  return Assignment(p, file).make(notes);
}

}  // namespace coppice
