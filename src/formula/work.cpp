#include "formula/work.hpp"

#include <algorithm>
#include <limits>

namespace coppice::formula {
namespace {

thread_local Work counted_work = 0;
thread_local Work work_limit = std::numeric_limits<Work>::max();

}  // namespace

void count_work(Work work) {
  counted_work += work;
  if (counted_work > work_limit) throw TooMuchWork();
}

Work work_so_far() { return counted_work; }

WorkLimit::WorkLimit(Work allowed) : outer_limit_(work_limit) {
  work_limit = std::min(work_limit, counted_work + allowed);
}

WorkLimit::~WorkLimit() { work_limit = outer_limit_; }

}  // namespace coppice::formula
