#include "io/mesh/periodic.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/box_tree.hpp"
#include "io/mesh/connections.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// Two nodes are images of each other if they miss by less than this fraction of the shortest edge of their
/// face. The nodes of the highest order lie a hundred times as far apart.
constexpr double kMissOfImages = 1e-3;
/// Motions count as equal, and a matrix as a rotation, to this relative accuracy. Six digits in a file are
/// enough.
constexpr double kErrorOfMotions = 1e-5;

bool are_alike(const Motion& a, const Motion& b, double size) {
  double error = length(a.shift - b.shift) / size;
  for (int row = 0; row < kMaxDimension; ++row) error += length(a.rotation.rows[row] - b.rotation.rows[row]);
  return error < kErrorOfMotions;
}

/// The right-handed orthonormal frame whose first two vectors span the same plane as the given ones.
Rotation frame_of(const Vector& first, const Vector& second) {
  const Vector along = 1 / length(first) * first, across = cross(along, second);
  const Vector normal = 1 / length(across) * across;
  return {{along, cross(normal, along), normal}};
}

/// Older files give only the pairs of nodes. Three that lie far apart determine the motion, or two in a
/// plane.
Motion fit_motion(const MeshFile& file, const std::vector<std::array<int, 2>>& pairs) {
  const auto offset = [&](const std::array<int, 2>& pair, int end) {
    return file.nodes[pair[end]] - file.nodes[pairs[0][end]];
  };
  const auto far = std::ranges::max(pairs, {}, [&](const auto& pair) { return length(offset(pair, 0)); });
  const auto aside = std::ranges::max(
      pairs, {}, [&](const auto& pair) { return length(cross(offset(far, 0), offset(pair, 0))); });
  const auto frame = [&](int end) {
    return frame_of(offset(far, end), file.dimension == 2 ? Vector{0, 0, 1} : offset(aside, end));
  };
  const Rotation to_image = frame(0).inverse(), of_original = frame(1).inverse();
  Motion motion;
  for (int k = 0; k < kMaxDimension; ++k) motion.rotation.rows[k] = of_original(to_image.rows[k]);
  motion.shift = file.nodes[pairs[0][0]] - motion.rotation(file.nodes[pairs[0][1]]);
  return motion;
}

/// Finds the partners of the periodic faces of a mesh.
class Matcher {
 public:
  Matcher(const Blocks& blocks, std::vector<Mesh::Face> of_boundaries)
      : faces(std::move(of_boundaries)), blocks_(blocks) {
    std::vector<Box> boxes;
    for (const Mesh::Face& face : faces) {
      const std::vector<Vector>& corners =
          corners_.emplace_back(transformed(blocks.corners_on(face.side), [&](int corner) {
            return blocks.straight_corner(face.block, corner);
          }));
      misses_.push_back(kMissOfImages * std::min(length(corners[1] - corners[0]),
                                                 length(corners.back() - corners[corners.size() / 2 - 1])));
      boxes.push_back(around(middle_of(corners), misses_.back()));
    }
    centres_ = BoxTree(boxes);
  }

  /// The face that a motion takes a face to, or -1. Sets the `partners` as connect_faces() needs them.
  int find(int face, const Motion& motion, std::vector<int>& partners) const {
    int found = -1;
    centres_.find(around(motion(middle_of(corners_[face])), 0), 0, [&](int other) {
      if (found >= 0 || other == face) return;
      const std::vector<int> numbers = blocks_.corners_on(faces[other].side);
      partners.clear();
      for (const Vector& corner : corners_[face]) {
        const auto image = std::ranges::find_if(corners_[other], [&](const Vector& candidate) {
          return length(candidate - motion(corner)) < misses_[face];
        });
        if (image == corners_[other].end()) return;
        partners.push_back(numbers[image - corners_[other].begin()]);
      }
      found = other;
    });
    return found;
  }

  /// Moves the nodes of the second face onto the images of the first one's. Returns whether all were close.
  bool snap(int face, int other, const Motion& motion, std::vector<Vector>& nodes) const {
    const std::vector<int> originals = blocks_.nodes_on(faces[face]), images = blocks_.nodes_on(faces[other]);
    return originals.size() == images.size() && std::ranges::all_of(originals, [&](int original) {
             const Vector place = motion(nodes[original]);
             Vector& image =
                 nodes[std::ranges::min(images, {}, [&](int node) { return length(nodes[node] - place); })];
             return length(std::exchange(image, place) - place) < misses_[face];
           });
  }

  const std::vector<Mesh::Face> faces;

 private:
  static Vector middle_of(const std::vector<Vector>& corners) {
    Vector sum{};
    for (const Vector& corner : corners) sum = sum + corner;
    return 1.0 / static_cast<double>(corners.size()) * sum;
  }
  static Box around(const Vector& point, double reach) {
    return {{point - Vector{reach, reach, reach}, kMaxDimension},
            {point + Vector{reach, reach, reach}, kMaxDimension}};
  }

  const Blocks& blocks_;
  std::vector<std::vector<Vector>> corners_;
  std::vector<double> misses_;
  BoxTree centres_;
};

}  // namespace

std::vector<Motion> periodic_motions(const MeshFile& file) {
  double size = 0;
  for (const Vector& node : file.nodes) size = std::max(size, length(node - file.nodes[0]));
  std::vector<Motion> motions;
  for (const MeshFile::PeriodicLink& link : file.periodic) {
    if (link.dimension != file.dimension - 1 || (!link.motion && std::ssize(link.pairs) < file.dimension))
      continue;
    Motion motion = link.motion ? *link.motion : fit_motion(file, link.pairs);
    const Rotation proper = frame_of(motion.rotation.rows[0], motion.rotation.rows[1]);
    if (!are_alike({proper}, {motion.rotation}, size))
      file.refuse("has a map in $Periodic that is neither a shift nor a rotation. Use Translate or Rotate.");
    motion.rotation = are_alike({proper}, {}, size) ? Rotation{} : proper;
    const auto is_known = [&](const Motion& other) {
      return are_alike(motion, other, size) || are_alike(motion.inverse(), other, size);
    };
    if (std::ranges::none_of(motions, is_known)) motions.push_back(motion);
  }
  return motions;
}

Motion shift_between(const Blocks& blocks, const Mesh& mesh, const std::vector<int>& from,
                     const std::vector<int>& to) {
  const auto lowest_corner = [&](const std::vector<int>& boundaries) {
    Vector lowest{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (const int boundary : boundaries) {
      for (const Mesh::Face& face : mesh.boundaries[boundary].faces) {
        for (const int node : blocks.nodes_on(face))
          std::ranges::transform(lowest, blocks.file.nodes[node], lowest.begin(), std::ranges::min);
      }
    }
    return lowest;
  };
  return {.shift = lowest_corner(to) - lowest_corner(from)};
}

std::optional<Mesh::Face> join_faces(const Blocks& blocks, const std::vector<int>& boundaries,
                                     const std::vector<Motion>& motions, std::vector<Vector>& nodes,
                                     Mesh& mesh) {
  std::vector<Mesh::Face> all;
  for (const int boundary : boundaries)
    std::ranges::copy(std::exchange(mesh.boundaries[boundary].faces, {}), std::back_inserter(all));
  const Matcher matcher(blocks, std::move(all));
  const auto is_open = [&](const Mesh::Face& face) { return mesh.link(face.block, face.side).tree < 0; };
  std::vector<int> partners;
  for (const Motion& motion : motions) {
    for (int face = 0; face < std::ssize(matcher.faces); ++face) {
      const int other = is_open(matcher.faces[face]) ? matcher.find(face, motion, partners) : -1;
      if (other < 0 || !is_open(matcher.faces[other])) continue;
      if (!matcher.snap(face, other, motion, nodes)) return matcher.faces[face];
      connect_faces(blocks, {matcher.faces[face], matcher.faces[other]}, partners, motion, mesh);
    }
  }
  const Mesh::Face* left = find_or_null(matcher.faces, is_open);
  return left == nullptr ? std::nullopt : std::optional(*left);
}

}  // namespace coppice
