#pragma once

#include <vector>

#include "io/report/snapshot_plots.hpp"
#include "results/slice.hpp"

namespace coppice {

/// The pixels of a map, and which of them lie in each leaf of this rank. A list of pixel values goes tile by
/// tile.
class Canvas {
 public:
  /// The pixels whose centres lie in one leaf.
  struct Tile {
    const ElementSnapshot* leaf;
    std::size_t number;         ///< the leaf's index in Snapshot::leaves()
    std::vector<int> pixels{};  ///< their positions in the image
    // Their centres in the leaf's reference coordinates. These form a grid in a box, but not on a mesh.
    PointGrid grid{leaf->box.dimension()};
    std::vector<Point> scattered{};

    /// Calls `visit` with grids that together have the centres, in the order of the pixels.
    void for_each_grid(const std::function<void(const PointGrid&)>& visit) const;
  };

  /// A solid domain is cut across the axis `across`, at its most_striking_point(). The call is collective.
  Canvas(const Scene& scene, int across);
  /// Makes a canvas once for each scene and axis.
  static const Canvas& of(const Scene& scene, int across = 2);

  /// Gives all pixels of a leaf the value `value(leaf, number)`, where `number` counts the leaves.
  [[nodiscard]] std::vector<double> by_leaf(
      const std::function<double(const ElementSnapshot&, std::size_t)>& value) const;

  /// Colours the pixels of this rank, and leaves all others white.
  [[nodiscard]] Plot own_plot(const std::string& title, const Plot::Axis& colours,
                              const std::vector<double>& values) const;
  /// Lightens the left and the lower edge of each leaf in such a plot.
  void lighten_edges(Plot& plot) const;
  /// Combines the pixels of all ranks on the first rank.
  void join(Plot& plot) const;
  /// Colours and combines the pixels of all ranks.
  [[nodiscard]] Plot plot(const std::string& title, const Plot::Axis& colours,
                          const std::vector<double>& values) const;

  std::vector<Tile> tiles;

 private:
  [[nodiscard]] bool is_slice() const { return domain_.dimension() > 2; }
  /// The position in the image of a pixel, whose row is counted from the bottom.
  [[nodiscard]] int pixel(int column, int row) const { return (size_[1] - 1 - row) * size_[0] + column; }
  void cover_box(Tile& tile) const;
  /// Finds the pixels of a row on the mesh.
  [[nodiscard]] std::vector<std::optional<BlockPoint>> locate_row(int row) const;
  void cover_mesh();

  const Scene& scene_;
  Box domain_;
  Slice slice_;
  Box shown_;                  // the domain or its slice, as a rectangle
  std::array<int, 2> size_{};  // the columns and the rows of pixels
};

}  // namespace coppice
