#include "multilevel/flux_register.hpp"

#include <array>
#include <numeric>

#include "time/options.hpp"

namespace coppice {

template <class Visit>
void FluxRegister::for_each_point(Patches patches, Visit visit) {
  const int components = coarse_.grid.components;
  for (const Patch& patch : patches) {
    const Borders::Points points = borders_.points(patch);
    for (int point = points.begin; point < points.end; ++point) {
      for (int c = 0; c < components; ++c) visit(point, c, differences_[point * components + c]);
    }
  }
}

void FluxRegister::hand_down(Patches patches, double weight, const FaceField& of_parents) {
  const Grid& grid = fine_.grid;
  for (const Patch& patch : patches) {
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (int c = 0; c < grid.components; ++c)
        fine_.slab.applied_flux.at(slot, grid.made(c)) +=
            weight / grid.mesh.ratio * of_parents.at(grid.mesh.elements[slot].parent, grid.made(c));
    }
  }
}

void FluxRegister::open_production(Patches patches) {
  Slab& fine = fine_.slab;
  for (const Patch& patch : patches) {
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (int c = 0; c < fine_.grid.components; ++c) {
        double& made = fine.applied_flux.at(slot, fine_.grid.made(c)) = 0;
        for (int m = 1; m <= fine.nodes(); ++m)
          made += fine.step() * fine.collocation().weights[m - 1] *
                  fine.rate[m].flux.at(slot, fine_.grid.made(c));
      }
    }
  }
  const Slab& coarse = coarse_.slab;
  for (int m = 1; m <= coarse.nodes(); ++m)
    hand_down(patches, -coarse.step() * coarse.collocation().weights[m - 1], coarse.rate[m].flux);
}

void FluxRegister::compare(Patches patches, const TimeTransfer& in_time, bool correct) {
  if (fine_.grid.produces) open_production(patches);
  Slab& slab = coarse_.slab;
  std::array<double, kMaxNodes> fine{};
  std::array<double, kMaxNodes> coarse{};
  const auto integral = [&](const KernelMatrix& weights, int m, const auto& outflows) {
    return slab.step() *
           std::inner_product(outflows.begin(), outflows.begin() + weights.columns, weights.row(m - 1), 0.0);
  };
  for_each_point(patches, [&](int point, int c, double& total) {
    for (int j = 0; j < fine_.slab.nodes(); ++j)
      fine[j] = borders_.fine_outflow(fine_.slab.rate[j + 1].flux, point, c);
    for (int j = 0; j < slab.nodes(); ++j)
      coarse[j] = borders_.coarse_outflow(slab.rate[j + 1].flux, point, c);
    const Borders::Neighbour leaf = borders_.neighbour(point);
    total = 0;
    for (int m = 1; m <= slab.nodes(); ++m) {
      const double difference =
          integral(in_time.fine_integrals, m, fine) - integral(slab.collocation().node_to_node, m, coarse);
      total += difference;
      if (correct && leaf.slot != kNoElement)
        slab.add_forcing(m, leaf.slot, c * coarse_.grid.points + leaf.node, difference);
    }
  });
}

void FluxRegister::inherit_balance(Patches patches) {
  if (fine_.grid.produces) hand_down(patches, 1, coarse_.slab.applied_flux);
  for_each_point(patches, [&](int point, int c, double difference) {
    borders_.set_fine_outflow(borders_.coarse_outflow(coarse_.slab.applied_flux, point, c) + difference,
                              fine_.slab.applied_flux, point, c);
  });
}

void FluxRegister::close(Patches patches) {
  for_each_point(patches, [&](int point, int c, double difference) {
    const int leaf = borders_.neighbour(point).slot;
    if (leaf == kNoElement) return;
    const double received = borders_.coarse_outflow(coarse_.slab.applied_flux, point, c) + difference;
    coarse_.grid.shift(coarse_.slab.u.back(), leaf, c,
                       borders_.fine_outflow(fine_.slab.applied_flux, point, c) - received);
  });
}

void FluxRegister::open() {
  for_each_point(fine_.grid.mesh.patches, [&](int point, int c, double& difference) {
    difference = -borders_.coarse_outflow(coarse_.slab.applied_flux, point, c);
  });
}

void FluxRegister::add_fine_step() {
  for_each_point(fine_.grid.mesh.patches, [&](int point, int c, double& difference) {
    difference += borders_.fine_outflow(fine_.slab.applied_flux, point, c);
  });
}

void FluxRegister::settle() {
  for_each_point(fine_.grid.mesh.patches, [&](int point, int c, double difference) {
    if (const int leaf = borders_.neighbour(point).slot; leaf != kNoElement)
      coarse_.grid.shift(coarse_.slab.u.back(), leaf, c, difference);
  });
}

}  // namespace coppice
