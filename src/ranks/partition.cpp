#include "ranks/partition.hpp"

#include <zoltan.h>

#include <new>
#include <stdexcept>
#include <string>

#include "ranks/communicator.hpp"

namespace coppice {
namespace {

/// What Zoltan's queries are about.
struct Query {
  int rank;
  std::vector<Partition::Load> loads;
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
    weights[k] = static_cast<float>(query.loads[k].weight);
  }
  *status = ZOLTAN_OK;
}

int count_axes(void* /*query*/, int* status) {
  *status = ZOLTAN_OK;
  return 2;
}

void place_loads(void* query, int /*global_size*/, int /*local_size*/, int count, ZOLTAN_ID_PTR /*global*/,
                 ZOLTAN_ID_PTR local, int /*axes*/, double* coordinates, int* status) {
  for (int k = 0; k < count; ++k) {
    for (const double coordinate : static_cast<Query*>(query)->loads[local[k]].at)
      *coordinates++ = coordinate;
  }
  *status = ZOLTAN_OK;
}

void check_zoltan(int status) {
  if (status == ZOLTAN_MEMERR) throw std::bad_alloc();
  if (status == ZOLTAN_FATAL) throw std::logic_error("Zoltan has failed");
}

}  // namespace

Partition::Partition(const Ranks& ranks, int parts, double side, std::vector<Load> loads)
    : ranks_(ranks.size()), parts_(parts) {
  if (parts == 1) return;
  ++ranks.traffic().partitions;
  const Waiting waiting(ranks.traffic());
  // Zoltan lays its curve through the box around the loads.
  if (ranks.rank() == 0) loads.insert(loads.end(), {{{0, 0}, 0}, {{side, side}, 0}});
  Query query{ranks.rank(), std::move(loads)};

  float version = 0;
  check_zoltan(Zoltan_Initialize(0, nullptr, &version));
  cuts_.reset(Zoltan_Create(ranks.communicator().raw()), [](Zoltan_Struct* cuts) { Zoltan_Destroy(&cuts); });
  if (!cuts_) throw std::bad_alloc();
  // The tolerance only decides when Zoltan complains.
  for (const auto& [key, value] :
       std::initializer_list<std::pair<const char*, std::string>>{{"DEBUG_LEVEL", "0"},
                                                                  {"LB_METHOD", "HSFC"},
                                                                  {"NUM_GLOBAL_PARTS", std::to_string(parts)},
                                                                  {"NUM_GID_ENTRIES", "2"},
                                                                  {"OBJ_WEIGHT_DIM", "1"},
                                                                  {"IMBALANCE_TOL", "1000"},
                                                                  {"KEEP_CUTS", "1"},
                                                                  {"REMAP", "0"},
                                                                  {"RETURN_LISTS", "NONE"}})
    check_zoltan(Zoltan_Set_Param(cuts_.get(), key, value.c_str()));
  Zoltan_Set_Num_Obj_Fn(cuts_.get(), count_loads, &query);
  Zoltan_Set_Obj_List_Fn(cuts_.get(), list_loads, &query);
  Zoltan_Set_Num_Geom_Fn(cuts_.get(), count_axes, &query);
  Zoltan_Set_Geom_Multi_Fn(cuts_.get(), place_loads, &query);

  // No lists are returned in these.
  std::array<int, 5> counts{};
  std::array<ZOLTAN_ID_PTR, 4> names{};
  std::array<int*, 4> lists{};
  check_zoltan(Zoltan_LB_Partition(cuts_.get(), &counts[0], &counts[1], &counts[2], &counts[3], &names[0],
                                   &names[1], &lists[0], &lists[1], &counts[4], &names[2], &names[3],
                                   &lists[2], &lists[3]));
}

int Partition::owner(Point point) const {
  if (!cuts_) return 0;
  int part = 0;
  check_zoltan(Zoltan_LB_Point_PP_Assign(cuts_.get(), point.data(), nullptr, &part));
  return rank_of(part);
}

bool Partition::includes(int rank) const {
  const auto next = static_cast<int>((std::int64_t{rank} * parts_ + ranks_ - 1) / ranks_);
  return next < parts_ && rank_of(next) == rank;
}

}  // namespace coppice
