#include "io/vtk/vtk_scope.hpp"

#include <pthread.h>
#include <vtkSMPTools.h>

namespace coppice {
namespace {

std::mutex vtk_mutex;

/// A fork waits until the mutex is free, since no thread of the child process would ever unlock it.
[[maybe_unused]] const int kForksWait =
    pthread_atfork([] { vtk_mutex.lock(); }, [] { vtk_mutex.unlock(); }, [] { vtk_mutex.unlock(); });

}  // namespace

VtkScope::VtkScope() : lock_(vtk_mutex), earlier_backend_(vtkSMPTools::GetBackend()) {
  vtkSMPTools::SetBackend("Sequential");
}

VtkScope::~VtkScope() { vtkSMPTools::SetBackend(earlier_backend_.c_str()); }

}  // namespace coppice
