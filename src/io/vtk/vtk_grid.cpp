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

namespace coppice {
namespace {

constexpr const char* kDegrees = "HigherOrderDegrees";

/// VTK lists a cell's corners first, then its edges, then its interior. The points themselves stay in
/// ascending order, or ParaView's line charts would zigzag.
std::vector<vtkIdType> connectivity(VtkGrid::Cell cell, vtkIdType first) {
  const int p = cell.degree_x;
  const int q = cell.degree_y;
  std::vector<vtkIdType> ids;
  const auto add = [&](int i_from, int i_to, int j_from, int j_to) {
    for (int j = j_from; j <= j_to; ++j) {
      for (int i = i_from; i <= i_to; ++i) ids.push_back(first + vtkIdType{j} * (p + 1) + i);
    }
  };
  add(0, 0, 0, 0);
  add(p, p, 0, 0);
  if (q > 0) add(p, p, q, q), add(0, 0, q, q);
  add(1, p - 1, 0, 0);
  if (q == 0) return ids;
  add(p, p, 1, q - 1);
  add(1, p - 1, q, q);
  add(0, 0, 1, q - 1);
  add(1, p - 1, 1, q - 1);
  return ids;
}

void add_arrays(const std::vector<VtkGrid::Array>& arrays, vtkFieldData& data) {
  for (const VtkGrid::Array& array : arrays) {
    const auto values = vtkSmartPointer<vtkDataArray>::Take(
        vtkDataArray::CreateDataArray(array.whole ? VTK_INT : VTK_DOUBLE));
    values->SetName(array.name.c_str());
    values->SetNumberOfTuples(std::ssize(array.values));
    for (vtkIdType k = 0; k < std::ssize(array.values); ++k) values->SetTuple1(k, array.values[k]);
    data.AddArray(values);
  }
}

void add_cells(const VtkGrid& from, vtkUnstructuredGrid& grid) {
  const int type = from.shape == VtkGrid::Shape::lagrange_curve  ? VTK_LAGRANGE_CURVE
                   : from.shape == VtkGrid::Shape::quadrilateral ? VTK_QUAD
                                                                 : VTK_LAGRANGE_QUADRILATERAL;
  vtkNew<vtkIntArray> degrees;
  degrees->SetName(kDegrees);
  degrees->SetNumberOfComponents(3);
  grid.Allocate(std::ssize(from.cells));
  vtkIdType first = 0;
  for (const VtkGrid::Cell& cell : from.cells) {
    const std::vector<vtkIdType> ids = connectivity(cell, first);
    grid.InsertNextCell(type, std::ssize(ids), ids.data());
    degrees->InsertNextTuple3(cell.degree_x, cell.degree_y, 0);
    first += std::ssize(ids);
  }
  if (type == VTK_LAGRANGE_QUADRILATERAL) grid.GetCellData()->SetHigherOrderDegrees(degrees);
}

/// Takes all that is written, and reports a failure only at the end: VTK 9.1 can crash when its stream fails.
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
  /// The writer only rewinds, before its first byte.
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
  /// Leaves out the optional range of the array, which VTK would write with the decimal mark of its host's
  /// locale.
  void WriteArrayInline(vtkAbstractArray* array, vtkIndent indent, const char* name, int with_size) override {
    WriteArrayHeader(array, indent, name, with_size, 0);
    *Stream << ">\n";
    WriteInlineData(array, indent.GetNextIndent());
    WriteArrayFooter(*Stream, indent, array, 0);
  }
};

}  // namespace

void VtkGrid::add_point(double x, double y, const std::vector<double>& values) {
  points.push_back({x, y});
  for (std::size_t k = 0; k < values.size(); ++k) point_data[k].values.push_back(values[k]);
}

void VtkGrid::add_cell(Cell cell, const std::vector<double>& values) {
  cells.push_back(cell);
  for (std::size_t k = 0; k < values.size(); ++k) cell_data[k].values.push_back(values[k]);
}

void VtkGrid::write(const std::filesystem::path& path) const {
  const VtkScope scope;
  vtkNew<vtkPoints> coordinates;
  coordinates->SetDataTypeToDouble();
  coordinates->Allocate(std::ssize(points));
  for (const auto& [x, y] : points) coordinates->InsertNextPoint(x, y, 0);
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
