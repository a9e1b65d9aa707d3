#include "io/mesh/connections.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <set>

#include "io/text/text.hpp"

namespace coppice {
namespace {

/// A forest stores the index of an orientation in one byte.
constexpr std::size_t kMaxOrientations = 256;

template <class Value>
int index_in(std::vector<Value>& list, const Value& value) {
  const auto index = static_cast<int>(std::ranges::find(list, value) - list.begin());
  if (index == std::ssize(list)) list.push_back(value);
  return index;
}

/// Whether an orientation is a rotation of the reference element, as it is between two right-handed blocks
/// that lie on opposite sides of their face.
bool is_proper(const Orientation& turn) {
  Tangents images{};
  for (int axis = 0; axis < kMaxDimension; ++axis)
    images[axis][turn.axes[axis]] = turn.reversed[axis] ? -1 : 1;
  return determinant(images) > 0;
}

/// The groups of one dimension. Entry k of `sets` lists the groups to which part k belongs.
std::vector<Mesh::Group> list_groups(const MeshFile& file, int dimension,
                                     const std::vector<std::set<int>>& sets) {
  std::map<int, Mesh::Group> groups;
  const auto group = [&](int number) -> Mesh::Group& {
    const auto name = file.names.find({dimension, number});
    return groups.try_emplace(number, Mesh::Group{number, name == file.names.end() ? "" : name->second, {}})
        .first->second;
  };
  for (const MeshFile::Element& element : file.elements) {
    if (element.type->dimension == dimension) std::ranges::for_each(file.group_sets[element.groups], group);
  }
  for (int part = 0; part < std::ssize(sets); ++part) {
    for (const int number : sets[part]) group(number).parts.push_back(part);
  }
  return transformed(groups, [](const auto& entry) { return entry.second; });
}

}  // namespace

Point centre_of(const Mesh& mesh, const Mesh::Face& face) {
  return mesh.mappings->point({face.block, Box::unit(mesh.dimension()).side(face.side).centre()});
}

std::string label_of(const Mesh::Group& group) {
  return group.name.empty() ? std::to_string(group.number) : group.name;
}

void connect_faces(const Blocks& blocks, const std::array<Mesh::Face, 2>& faces,
                   const std::vector<int>& partners, const Motion& motion, Mesh& mesh) {
  const auto& [own, other] = faces;
  Orientation turn{.rotation = motion.rotation.inverse()};
  bool is_twisted = false;
  for (int axis = 0, step = 1; axis < mesh.dimension(); ++axis) {
    const bool is_normal = axis == axis_of(own.side);
    const auto change =
        static_cast<unsigned>(is_normal ? 1 << axis_of(other.side) : partners[0] ^ partners[step]);
    is_twisted = is_twisted || !std::has_single_bit(change);
    turn.axes[axis] = is_twisted ? 0 : std::countr_zero(change);
    turn.reversed[axis] =
        is_normal ? is_upper(own.side) == is_upper(other.side) : (partners[0] & change) != 0;
    step *= is_normal ? 1 : 2;
  }
  if (is_twisted || !is_proper(turn))
    blocks.file.refuse(
        fmt::format("{} and {} overlap, since they lie on the same side of their face at {}. Remove a "
                    "surface or a volume that is meshed twice, or make the elements there smaller.",
                    blocks.name(own.block), blocks.name(other.block), to_string(centre_of(mesh, own))));

  Orientation back{.rotation = motion.rotation};
  for (int axis = 0; axis < kMaxDimension; ++axis)
    back.axes[turn.axes[axis]] = axis, back.reversed[turn.axes[axis]] = turn.reversed[axis];
  const Vector shift = turn.rotates() ? Vector{} : motion.shift;
  const int sides = 2 * mesh.dimension();
  mesh.links[sides * own.block + own.side] = {other.block, index_in(mesh.orientations, turn), -1,
                                              index_in(mesh.shifts, shift)};
  mesh.links[sides * other.block + other.side] = {own.block, index_in(mesh.orientations, back), -1,
                                                  index_in(mesh.shifts, -1 * shift)};
  if (mesh.orientations.size() > kMaxOrientations)
    blocks.file.refuse("is periodic by too many different rotations. Use at most four.");
}

void connect_blocks(const Blocks& blocks, Mesh& mesh) {
  const std::span<const Side> sides = sides_of(mesh.dimension());
  const auto corners = transformed(sides, [&](Side side) { return blocks.corners_on(side); });
  std::vector<std::pair<Blocks::Key, int>> keys;
  for (int block = 0; block < blocks.size(); ++block) {
    for (const Side side : sides) {
      Blocks::Key key{};
      std::ranges::transform(corners[side], key.begin(),
                             [&](int corner) { return blocks.corner_number(block, corner); });
      std::ranges::sort(key);
      keys.emplace_back(key, static_cast<int>(keys.size()));
    }
  }
  std::ranges::sort(keys);
  const auto face_of = [&](std::size_t k) {
    const auto [block, side] = std::div(keys[k].second, static_cast<int>(sides.size()));
    return Mesh::Face{block, sides[side]};
  };

  mesh.links.resize(keys.size());
  std::vector<int> partners(corners[0].size());
  for (std::size_t k = 0; k + 1 < keys.size(); ++k) {
    if (keys[k].first != keys[k + 1].first) continue;
    const Mesh::Face own = face_of(k), other = face_of(k + 1);
    if (k + 2 < keys.size() && keys[k].first == keys[k + 2].first)
      blocks.file.refuse(
          fmt::format("{}, {} and {} share one face at {}, so two of them overlap. Remove a surface or a "
                      "volume that is meshed twice, or cut one out of the other with BooleanFragments.",
                      blocks.name(own.block), blocks.name(other.block), blocks.name(face_of(k + 2).block),
                      to_string(centre_of(mesh, own))));
    std::ranges::transform(corners[own.side], partners.begin(), [&](int corner) {
      return *std::ranges::find(corners[other.side], blocks.corner_number(own.block, corner),
                                [&](int candidate) { return blocks.corner_number(other.block, candidate); });
    });
    connect_faces(blocks, {own, other}, partners, {}, mesh);
  }
}

void find_groups(const Blocks& blocks, Mesh& mesh) {
  const MeshFile& file = blocks.file;
  std::map<Blocks::Key, std::set<int>> tags;
  std::vector<std::set<int>> of_regions(file.group_sets.size()), of_boundaries;
  for (const MeshFile::Element& element : file.elements) {
    const std::vector<int>& groups = file.group_sets[element.groups];
    if (element.type->dimension == file.dimension)
      of_regions[element.groups].insert(groups.begin(), groups.end());
    if (element.type->dimension == file.dimension - 1 && !groups.empty())
      tags[Blocks::key_of(file.nodes_of(element), (1U << element.type->vertices) - 1)].insert(groups.begin(),
                                                                                              groups.end());
  }
  for (int k = 0; k < std::ssize(mesh.links); ++k) {
    if (mesh.links[k].tree >= 0) continue;
    const Mesh::Face face{k / (2 * file.dimension), static_cast<Side>(k % (2 * file.dimension))};
    mesh.links[k].boundary = index_in(of_boundaries, tags[blocks.key_of(face)]);
    mesh.boundaries.resize(of_boundaries.size());
    mesh.boundaries[mesh.links[k].boundary].faces.push_back(face);
  }
  mesh.groups_of_blocks = list_groups(file, file.dimension, of_regions);
  mesh.groups_of_faces = list_groups(file, file.dimension - 1, of_boundaries);
  for (std::size_t k = 0; k < of_boundaries.size(); ++k)
    mesh.boundaries[k].name = fmt::to_string(fmt::join(of_boundaries[k], "+"));
}

}  // namespace coppice
