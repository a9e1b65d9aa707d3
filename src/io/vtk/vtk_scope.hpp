#pragma once

#include <mutex>
#include <string>

namespace coppice {

/// While it lives, no other run uses VTK, which sets up its factories without locks. VTK also works on this
/// thread alone. It would otherwise start threads in whatever program it is in, and abort if there is no
/// memory for them.
class VtkScope {
 public:
  VtkScope();
  VtkScope(const VtkScope&) = delete;
  VtkScope& operator=(const VtkScope&) = delete;
  ~VtkScope();

 private:
  std::scoped_lock<std::mutex> lock_;
  std::string earlier_backend_;
};

}  // namespace coppice
