// The formats are described in the reference manual of Gmsh, by Geuzaine and Remacle.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "io/errors.hpp"
#include "io/mesh/mesh_file.hpp"
#include "io/mesh/msh_cursor.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// The cubes of larger coordinates would overflow.
constexpr double kMaxCoordinate = 1e90;
/// An affine map is given as a matrix of 4 by 4.
constexpr int kEntriesOfAffineMap = 16;

class MshReader {
 public:
  MshReader(std::string_view bytes, const std::string& name) : in_(bytes, name) { file_.name = name; }

  MeshFile read() {
    for (std::string_view section = in_.begin_section(); !section.empty(); section = in_.begin_section()) {
      if (section != "MeshFormat" && section != "Comments" && version_ == 0) break;
      read_section(section) ? in_.end_section() : in_.skip_section();
    }
    if (version_ == 0)
      file_.refuse(
          "is not a mesh in the format MSH 2.2 or 4.1. Make one with Gmsh, as in gmsh -2 part.geo, or "
          "convert another mesh with gmsh -save -o part.msh.");
    return std::move(file_);
  }

 private:
  /// Returns whether the section is a known one.
  bool read_section(std::string_view section) {
    if (section == "MeshFormat") {
      read_format();
    } else if (section == "PhysicalNames") {
      read_names();
    } else if (version_ == 4 && (section == "Entities" || section == "PartitionedEntities")) {
      read_entities(section != "Entities");
    } else if (section == "Nodes" || section == "ParametricNodes") {
      version_ == 4 ? read_blocks_of_nodes() : read_list_of_nodes(section != "Nodes");
    } else if (section == "Elements") {
      version_ == 4 ? read_blocks_of_elements() : read_list_of_elements();
    } else if (section == "Periodic") {
      read_periodic();
    } else {
      return false;
    }
    return true;
  }

  void begin_data() {
    if (is_binary_) in_.begin_binary();
  }

  void read_format() {
    const double version = in_.real();
    if (!(2 <= version && version < 3) && version != 4.1)
      in_.refuse(fmt::format("has the format MSH {}. Convert it with gmsh -save -format msh41.", version));
    version_ = static_cast<int>(version);
    is_binary_ = in_.integer() != 0;
    const int bytes_of_size = in_.integer();
    if (is_binary_ && bytes_of_size != 4 && bytes_of_size != 8)
      in_.refuse_damaged(fmt::format("has numbers of {} bytes", bytes_of_size));
    if (is_binary_) in_.read_byte_order(version_ == 4 ? bytes_of_size : 4);
  }

  void read_names() {
    for (std::int64_t left = in_.checked(in_.size(), 2, "names"); left > 0; --left) {
      const int dimension = in_.integer(), number = in_.integer();
      std::string_view name = in_.rest_of_line();
      if (name.size() > 1 && name.starts_with('"') && name.ends_with('"'))
        name = name.substr(1, name.size() - 2);
      file_.names[{dimension, std::abs(std::max(number, -kMaxNumber))}] = trim(name);
    }
  }

  std::vector<int> read_integers(std::int64_t count) {
    std::vector<int> numbers(in_.checked(count, 1, "tags"));
    for (int& number : numbers) number = in_.integer();
    return numbers;
  }

  void skip_reals(std::int64_t count) {
    for (; count > 0; --count) in_.real();
  }

  /// A negative number stands for a group whose elements are reversed, and 0 for no group.
  int set_of(std::vector<int> groups) {
    for (int& number : groups) number = std::abs(std::max(number, -kMaxNumber));
    std::erase(groups, 0);
    std::ranges::sort(groups);
    groups.erase(std::ranges::unique(groups).begin(), groups.end());
    const auto [entry, is_new] = sets_.try_emplace(groups, static_cast<int>(file_.group_sets.size()));
    if (is_new) file_.group_sets.push_back(groups);
    return entry->second;
  }

  /// The entities between two partitions carry the groups of the entity that they cut.
  void read_entities(bool partitioned) {
    begin_data();
    if (partitioned) {
      in_.size();
      read_integers(2 * in_.checked(in_.size(), 2, "ghost entities"));
    }
    std::array<std::int64_t, kMaxDimension + 1> counts{};
    for (std::int64_t& count : counts) count = in_.checked(in_.size(), 5, "entities");
    for (int dimension = 0; dimension <= kMaxDimension; ++dimension) {
      for (std::int64_t k = 0; k < counts[dimension]; ++k) {
        const int tag = in_.integer();
        const int of_parent = partitioned ? read_integers(2)[0] : dimension;
        if (partitioned) read_integers(in_.size());
        skip_reals(dimension == 0 ? 3 : 6);
        const std::vector<int> groups = read_integers(in_.size());
        if (of_parent == dimension) entities_[{dimension, tag}] = set_of(groups);
        if (dimension > 0) read_integers(in_.size());
      }
    }
  }

  void add_node(std::int64_t tag) {
    Vector& node = file_.nodes.emplace_back();
    for (double& coordinate : node) {
      coordinate = in_.real();
      if (!(std::abs(coordinate) < kMaxCoordinate))
        in_.refuse_damaged(fmt::format("gives node {} the coordinate {}", tag, coordinate));
    }
    if (!indices_.try_emplace(tag, static_cast<int>(file_.nodes.size()) - 1).second)
      in_.refuse_damaged(fmt::format("has node {} twice", tag));
  }

  void read_list_of_nodes(bool parametric) {
    const std::int64_t count = in_.checked(in_.size(), 4, "nodes");
    begin_data();
    for (std::int64_t k = 0; k < count; ++k) {
      add_node(in_.size());
      if (parametric) skip_reals(read_integers(2)[0] % kMaxDimension);
    }
  }

  void read_blocks_of_nodes() {
    begin_data();
    const std::int64_t blocks = in_.checked(in_.size(), 4, "blocks of nodes");
    in_.checked(in_.size(), 4, "nodes");
    in_.size(), in_.size();  // the smallest and the largest tag
    for (std::int64_t block = 0; block < blocks; ++block) {
      const std::vector<int> header = read_integers(3);
      const int parameters = header[2] != 0 ? header[0] : 0;
      std::vector<std::int64_t> tags(in_.checked(in_.size(), 4, "nodes"));
      for (std::int64_t& tag : tags) tag = in_.size();
      for (const std::int64_t tag : tags) add_node(tag), skip_reals(parameters);
    }
  }

  const ElementType& type_of(int number) const {
    const ElementType* type = ElementType::find(number);
    if (type == nullptr)
      in_.refuse(
          fmt::format("has elements of the type {}, which Coppice does not know. Use triangles, "
                      "quadrilaterals, tetrahedra, hexahedra or prisms, of an order up to 9.",
                      number));
    return *type;
  }

  void add_element(std::int64_t number, const ElementType& type, int groups) {
    MeshFile::Element element{number, &type, file_.connectivity.size(), groups};
    for (int k = 0; k < std::max(type.size(), 1); ++k) {
      const std::int64_t tag = in_.size();
      const auto found = indices_.find(tag);
      if (found == indices_.end())
        in_.refuse_damaged(fmt::format("gives element {} the unknown node {}", number, tag));
      file_.connectivity.push_back(found->second);
    }
    if (type.kind == ElementKind::pyramid)
      in_.refuse(fmt::format(
          "element {} at {} is a pyramid, which cannot be split into hexahedra. Gmsh puts pyramids between "
          "quadrilateral faces and tetrahedra. Set Mesh.RecombineAll = 0 and remove Recombine from the "
          "surfaces that touch tetrahedra, or keep Recombine only in an Extrude that fills the whole volume.",
          number, to_string(Point(file_.nodes[file_.connectivity.back()], kMaxDimension))));
    file_.dimension = std::max(file_.dimension, type.dimension);
    file_.elements.push_back(element);
  }

  /// Version 2 repeats an element for each of its groups.
  void merge_repeated_element() {
    if (file_.elements.size() < 2) return;
    const MeshFile::Element& last = file_.elements.back();
    MeshFile::Element& before = file_.elements.end()[-2];
    if (last.type != before.type ||
        !std::ranges::is_permutation(file_.nodes_of(last), file_.nodes_of(before)))
      return;
    std::vector<int> groups = file_.group_sets[before.groups];
    std::ranges::copy(file_.group_sets[last.groups], std::back_inserter(groups));
    before.groups = set_of(groups);
    file_.connectivity.resize(last.first);
    file_.elements.pop_back();
  }

  /// As text, each element has its own type and number of tags. In binary, a header gives them for several.
  void read_list_of_elements() {
    std::int64_t left = in_.checked(in_.size(), 2, "elements");
    begin_data();
    while (left > 0) {
      std::int64_t number = is_binary_ ? 0 : in_.size();
      const ElementType& type = type_of(in_.integer());
      const std::int64_t count = is_binary_ ? in_.checked(in_.size(), 2, "elements") : 1;
      const int tags = in_.integer();
      for (std::int64_t k = 0; k < count; ++k, --left) {
        if (is_binary_) number = in_.size();
        std::vector<int> groups = read_integers(tags);
        groups.resize(1);  // the further tags name the entity and the partitions
        add_element(number, type, set_of(groups));
        merge_repeated_element();
      }
    }
  }

  void read_blocks_of_elements() {
    begin_data();
    const std::int64_t blocks = in_.checked(in_.size(), 4, "blocks of elements");
    in_.checked(in_.size(), 2, "elements");
    in_.size(), in_.size();  // the smallest and the largest tag
    for (std::int64_t block = 0; block < blocks; ++block) {
      const std::vector<int> header = read_integers(3);
      const int groups = entities_[{header[0], header[1]}];
      const ElementType& type = type_of(header[2]);
      for (std::int64_t left = in_.checked(in_.size(), 1 + type.size(), "elements"); left > 0; --left)
        add_element(in_.size(), type, groups);
    }
  }

  Motion read_affine_map() {
    Motion motion;
    for (int row = 0; row < kMaxDimension; ++row) {
      for (double& entry : motion.rotation.rows[row]) entry = in_.real();
      motion.shift[row] = in_.real();
    }
    skip_reals(kMaxDimension + 1);
    return motion;
  }

  /// Version 2 has this section as text even in a binary file. It may name nodes that have not been saved.
  void read_periodic() {
    if (version_ == 4) begin_data();
    for (std::int64_t links = in_.checked(in_.size(), 4, "periodic links"); links > 0; --links) {
      MeshFile::PeriodicLink& link = file_.periodic.emplace_back();
      link.dimension = read_integers(3)[0];
      const std::int64_t entries = version_ == 4             ? in_.size()
                                   : in_.skip_word("Affine") ? kEntriesOfAffineMap
                                                             : 0;
      if (entries == kEntriesOfAffineMap) {
        link.motion = read_affine_map();
      } else {
        skip_reals(entries);
      }
      for (std::int64_t pairs = in_.checked(in_.size(), 2, "pairs of nodes"); pairs > 0; --pairs) {
        const auto image = indices_.find(in_.size());
        const auto original = indices_.find(in_.size());
        if (image != indices_.end() && original != indices_.end())
          link.pairs.push_back({image->second, original->second});
      }
    }
  }

  static constexpr int kMaxNumber = std::numeric_limits<int>::max();

  MshCursor in_;
  MeshFile file_;
  int version_ = 0;  // the major one
  bool is_binary_ = false;
  std::unordered_map<std::int64_t, int> indices_;  // of the nodes, by their tags
  std::map<std::array<int, 2>, int> entities_;     // the set of groups of each entity, by dimension and tag
  std::map<std::vector<int>, int> sets_{{{}, 0}};  // the index of each set of groups
};

}  // namespace

void MeshFile::refuse(const std::string& complaint) const { throw InputError(name, "", complaint); }

MeshFile parse_msh(std::string_view bytes, const std::string& name) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  return MshReader(bytes.substr(bytes.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0), name).read();
}

}  // namespace coppice
