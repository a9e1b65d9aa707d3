#include "io/vtk/vtk_scope.hpp"

#include <vtkSMPTools.h>

namespace coppice {

VtkScope::VtkScope() : earlier_backend_(vtkSMPTools::GetBackend()) { vtkSMPTools::SetBackend("Sequential"); }

VtkScope::~VtkScope() { vtkSMPTools::SetBackend(earlier_backend_.c_str()); }

}  // namespace coppice
