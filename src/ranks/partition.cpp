#include "ranks/partition.hpp"

#include <zoltan.h>

#include <algorithm>
#include <new>
#include <stdexcept>
#include <string>

#include "ranks/communicator.hpp"

namespace coppice {
namespace {

/// IMBALANCE_TOL only decides when Zoltan complains.
constexpr std::pair<const char*, const char*> kZoltanOptions[] = {
    {"DEBUG_LEVEL", "0"},      {"LB_METHOD", "HSFC"}, {"NUM_GID_ENTRIES", "2"}, {"OBJ_WEIGHT_DIM", "1"},
    {"IMBALANCE_TOL", "1000"}, {"KEEP_CUTS", "1"},    {"REMAP", "0"},           {"RETURN_LISTS", "NONE"}};

/// The data that Zoltan's callbacks read.
struct Query {
  int rank;
  int dimension;
  std::size_t weighted;  // the number of true loads; later ones only mark the corners of the curve
  std::vector<Point> loads;
};

int count_loads(void* query, int* status) {
  *status = ZOLTAN_OK;
  return static_cast<int>(static_cast<Query*>(query)->loads.size());
}

void list_loads(void* data, int /*global_size*/, int /*local_size*/, ZOLTAN_ID_PTR global,
                ZOLTAN_ID_PTR local, int /*weights_per_load*/, float* weights, int* status) {
  const Query& query = *static_cast<Query*>(data);
  for (ZOLTAN_ID_TYPE k = 0; k < query.loads.size(); ++k) {
    *global++ = query.rank;
    *global++ = local[k] = k;
    weights[k] = k < query.weighted ? 1 : 0;
  }
  *status = ZOLTAN_OK;
}

int count_axes(void* query, int* status) {
  *status = ZOLTAN_OK;
  return static_cast<Query*>(query)->dimension;
}

void locate_loads(void* query, int /*global_size*/, int /*local_size*/, int count, ZOLTAN_ID_PTR /*global*/,
                  ZOLTAN_ID_PTR local, int axes, double* coordinates, int* status) {
  for (int k = 0; k < count; ++k) {
    for (int axis = 0; axis < axes; ++axis)
      *coordinates++ = static_cast<Query*>(query)->loads[local[k]][axis];
  }
  *status = ZOLTAN_OK;
}

void check_zoltan(int status) {
  if (status == ZOLTAN_MEMERR) throw std::bad_alloc();
  if (status == ZOLTAN_FATAL) throw std::logic_error("Zoltan has failed");
}

}  // namespace

Partition::Partition(const Ranks& ranks, int parts, const Box& box, std::vector<Point> loads)
    : ranks_(ranks.size()), parts_(parts) {
  if (parts == 1) return;
  ++ranks.traffic().partitions;
  const Waiting waiting(ranks.traffic());
  // Zoltan lays its curve through the box around the loads. In a square or a cube, the parts stay compact.
  Query query{ranks.rank(), box.dimension(), loads.size(), std::move(loads)};
  Point corner = box.low;
  for (int axis = 0; axis < box.dimension(); ++axis) corner[axis] += box.max_length();
  if (ranks.rank() == 0) query.loads.insert(query.loads.end(), {box.low, corner});

  float version = 0;
  check_zoltan(Zoltan_Initialize(0, nullptr, &version));
  cuts_.reset(Zoltan_Create(ranks.communicator().raw()), [](Zoltan_Struct* cuts) { Zoltan_Destroy(&cuts); });
  if (!cuts_) throw std::bad_alloc();
  for (const auto& [key, value] : kZoltanOptions) check_zoltan(Zoltan_Set_Param(cuts_.get(), key, value));
  check_zoltan(Zoltan_Set_Param(cuts_.get(), "NUM_GLOBAL_PARTS", std::to_string(parts).c_str()));
  Zoltan_Set_Num_Obj_Fn(cuts_.get(), count_loads, &query);
  Zoltan_Set_Obj_List_Fn(cuts_.get(), list_loads, &query);
  Zoltan_Set_Num_Geom_Fn(cuts_.get(), count_axes, &query);
  Zoltan_Set_Geom_Multi_Fn(cuts_.get(), locate_loads, &query);

  // Zoltan requires these output arguments, but returns no lists in them.
  std::array<int, 5> counts{};
  std::array<ZOLTAN_ID_PTR, 4> names{};
  std::array<int*, 4> lists{};
  check_zoltan(Zoltan_LB_Partition(cuts_.get(), &counts[0], &counts[1], &counts[2], &counts[3], &names[0],
                                   &names[1], &lists[0], &lists[1], &counts[4], &names[2], &names[3],
                                   &lists[2], &lists[3]));
}

int Partition::owner(const Point& point) const {
  if (!cuts_) return 0;
  int part = 0;
  Vector coordinates{point.x, point.y, point.z};
  check_zoltan(Zoltan_LB_Point_PP_Assign(cuts_.get(), coordinates.data(), nullptr, &part));
  return rank_of(part);
}

bool Partition::includes(int rank) const {
  const auto next = static_cast<int>((std::int64_t{rank} * parts_ + ranks_ - 1) / ranks_);
  return next < parts_ && rank_of(next) == rank;
}

}  // namespace coppice
