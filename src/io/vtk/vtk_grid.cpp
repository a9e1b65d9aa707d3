#include "io/vtk/vtk_grid.hpp"

#include <fmt/format.h>
#include <vtkCellData.h>
#include <vtkCellType.h>
#include <vtkDoubleArray.h>
#include <vtkErrorCode.h>
#include <vtkIntArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkSmartPointer.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <cerrno>
#include <optional>
#include <ostream>

#include "io/errors.hpp"
#include "io/files/files.hpp"
#include "io/text/text.hpp"
#include "io/vtk/vtk_scope.hpp"
#include "results/point_grid.hpp"

namespace coppice {
namespace {

constexpr const char* kDegrees = "HigherOrderDegrees";

/// The VTK cells of one dimension.
struct CellKind {
  int linear_type;
  int lagrange_type;
  /// VTK lists a cell's corners first, then the points within its edges and its faces, and then those of its
  /// interior. Each word is one of these parts, with a letter for each axis: the lower end (0), the upper end
  /// (1) or between (i).
  std::string_view parts;
};
constexpr std::array kCellKinds{CellKind{VTK_LINE, VTK_LAGRANGE_CURVE, "0 1 i"},
                                CellKind{VTK_QUAD, VTK_LAGRANGE_QUADRILATERAL, "00 10 11 01 i0 1i i1 0i ii"},
                                CellKind{VTK_HEXAHEDRON, VTK_LAGRANGE_HEXAHEDRON,
                                         "000 100 110 010 001 101 111 011 "
                                         "i00 1i0 i10 0i0 i01 1i1 i11 0i1 00i 10i 11i 01i "
                                         "0ii 1ii i0i i1i ii0 ii1 iii"}};

/// Lists the points of a cell in VTK's order. The points themselves are stored in ascending order, because
/// ParaView's line charts would otherwise zigzag.
std::vector<vtkIdType> connectivity(const VtkGrid::Degrees& degrees, int dimension, vtkIdType first) {
  const std::string_view parts = kCellKinds.at(dimension - 1).parts;
  std::vector<vtkIdType> ids;
  for (std::size_t word = 0; word < parts.size(); word += dimension + 1) {
    CellCounts begin{};
    CellCounts counts{1, 1, 1};
    for (int axis = 0; axis < dimension; ++axis) {
      if (parts[word + axis] == '1') begin[axis] = degrees[axis];
      if (parts[word + axis] == 'i') begin[axis] = 1, counts[axis] = degrees[axis] - 1;
    }
    for_each_index(counts, [&](const CellCounts& index) {
      vtkIdType id = 0;
      for (int axis = dimension; axis-- > 0;) id = id * (degrees[axis] + 1) + begin[axis] + index[axis];
      ids.push_back(first + id);
    });
  }
  return ids;
}

/// The writer only reads its arrays, so they need no copy of the values.
void lend(const double* values, vtkIdType count, vtkDataArray& array) {
  array.SetVoidArray(const_cast<double*>(values), count, /*save=*/1);  // NOLINT(*-const-cast)
}

void add_arrays(const std::vector<VtkGrid::Array>& arrays, vtkFieldData& data) {
  for (const VtkGrid::Array& array : arrays) {
    const auto values = vtkSmartPointer<vtkDataArray>::Take(
        vtkDataArray::CreateDataArray(array.whole ? VTK_INT : VTK_DOUBLE));
    values->SetName(array.name.c_str());
    if (array.whole) {
      values->SetNumberOfTuples(std::ssize(array.values));
      for (vtkIdType k = 0; k < std::ssize(array.values); ++k) values->SetTuple1(k, array.values[k]);
    } else {
      lend(array.values.data(), std::ssize(array.values), *values);
    }
    data.AddArray(values);
  }
}

void add_cells(const VtkGrid& from, vtkUnstructuredGrid& grid) {
  const CellKind& kind = kCellKinds.at(from.dimension - 1);
  const int type = from.lagrange ? kind.lagrange_type : kind.linear_type;
  vtkNew<vtkIntArray> degrees;
  degrees->SetName(kDegrees);
  degrees->SetNumberOfComponents(3);
  grid.Allocate(std::ssize(from.cells));
  vtkIdType first = 0;
  for (const VtkGrid::Degrees& cell : from.cells) {
    const std::vector<vtkIdType> ids = connectivity(cell, from.dimension, first);
    grid.InsertNextCell(type, std::ssize(ids), ids.data());
    degrees->InsertNextTuple3(cell[0], cell[1], cell[2]);
    first += std::ssize(ids);
  }
  // The degree of a curve follows from the number of its points.
  if (from.lagrange && type != VTK_LAGRANGE_CURVE) grid.GetCellData()->SetHigherOrderDegrees(degrees);
}

/// A stream buffer that accepts all output, and reports a failure to write only in commit(). VTK 9.1 can
/// crash if its stream fails.
class Sink final : public std::streambuf {
 public:
  explicit Sink(const std::filesystem::path& path) : file_(path) { setp(buffer_.begin(), buffer_.end()); }

  void commit() {
    drain();
    if (failure_) throw OutputError(*failure_);
    file_.commit();
  }

 protected:
  int_type overflow(int_type c) override {
    drain();
    return sputc(traits_type::to_char_type(c));
  }
  /// VTK's writer seeks only once, to the start and before its first byte, so there is nothing to do.
  pos_type seekpos(pos_type position, std::ios_base::openmode /*which*/) override { return position; }

 private:
  void drain() {
    try {
      if (!failure_) file_.write({pbase(), pptr()});
    } catch (const OutputError& error) {
      failure_ = error;
    }
    setp(buffer_.begin(), buffer_.end());
  }

  AtomicFile file_;
  std::array<char, 65536> buffer_;
  std::optional<OutputError> failure_;
};

class StreamWriter final : public vtkXMLUnstructuredGridWriter {
 public:
  explicit StreamWriter(std::ostream& stream) {
    InitializeObjectBase();
    Stream = &stream;
  }

 protected:
  /// Leaves out the optional range of the array, which VTK would write with the decimal mark of the calling
  /// program's locale.
  void WriteArrayInline(vtkAbstractArray* array, vtkIndent indent, const char* name, int with_size) override {
    WriteArrayHeader(array, indent, name, with_size, 0);
    *Stream << ">\n";
    WriteInlineData(array, indent.GetNextIndent());
    WriteArrayFooter(*Stream, indent, array, 0);
  }
};

}  // namespace

void VtkGrid::add_point(const Point& point, const std::vector<double>& values) {
  points.push_back({point.x, point.y, point.z});
  for (std::size_t k = 0; k < values.size(); ++k) point_data[k].values.push_back(values[k]);
}

void VtkGrid::add_cell(const Degrees& degrees, const std::vector<double>& values) {
  cells.push_back(degrees);
  for (std::size_t k = 0; k < values.size(); ++k) cell_data[k].values.push_back(values[k]);
}

void VtkGrid::write(const std::filesystem::path& path) const {
  const VtkScope scope;
  vtkNew<vtkPoints> coordinates;
  coordinates->SetDataTypeToDouble();
  lend(reinterpret_cast<const double*>(points.data()), kMaxDimension * std::ssize(points),
       *coordinates->GetData());
  vtkNew<vtkUnstructuredGrid> grid;
  grid->SetPoints(coordinates);
  add_cells(*this, *grid);
  add_arrays(point_data, *grid->GetPointData());
  add_arrays(cell_data, *grid->GetCellData());
  if (!point_data.empty()) grid->GetPointData()->SetActiveScalars(point_data[0].name.c_str());

  Sink sink(path);
  std::ostream stream(&sink);
  const auto writer = vtkSmartPointer<StreamWriter>::Take(new StreamWriter(stream));
  writer->SetInputData(grid);
  writer->SetDataModeToBinary();
  writer->SetCompressorTypeToNone();
  writer->Write();  // returns 1 after a failure, too
  if (writer->GetErrorCode() != vtkErrorCode::NoError) fail_to_write(path, EIO);
  sink.commit();
}

std::string VtkGrid::to_pvtu(const std::vector<std::string>& pieces) const {
  const auto declare = [](const std::string& name, bool whole, int components) {
    return fmt::format("      <PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n",
                       whole ? "Int32" : "Float64", escape_markup(name), components);
  };
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"2.2\">\n"
      "  <PUnstructuredGrid GhostLevel=\"0\">\n";
  text += point_data.empty()
              ? "    <PPointData>\n"
              : fmt::format("    <PPointData Scalars=\"{}\">\n", escape_markup(point_data[0].name));
  for (const Array& array : point_data) text += declare(array.name, array.whole, 1);
  text +=
      fmt::format("    </PPointData>\n    <PCellData {0}=\"{0}\">\n", kDegrees) + declare(kDegrees, true, 3);
  for (const Array& array : cell_data) text += declare(array.name, array.whole, 1);
  text += "    </PCellData>\n    <PPoints>\n" + declare("Points", false, 3) + "    </PPoints>\n";
  for (const std::string& piece : pieces) text += fmt::format("    <Piece Source=\"{}\"/>\n", piece);
  return text + "  </PUnstructuredGrid>\n</VTKFile>\n";
}

std::string to_pvd(const std::vector<PvdEntry>& entries) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const PvdEntry& entry : entries) {
    text += fmt::format("    <DataSet timestep=\"{}\" part=\"{}\" file=\"{}\"/>\n", entry.time, entry.part,
                        entry.file);
  }
  return text + "  </Collection>\n</VTKFile>\n";
}

}  // namespace coppice
