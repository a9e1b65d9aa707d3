#include "coppice/coppice.hpp"

namespace coppice {

const char* version() { return COPPICE_VERSION; }

}  // namespace coppice
