#pragma once

#include <mutex>
#include <string>

namespace coppice {

/// While an object of this class lives, no other thread of Coppice uses VTK, which sets up its factories
/// without locks. The object also keeps VTK on the calling thread. VTK would otherwise start threads within
/// the calling program, and abort if there is no memory for them.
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
