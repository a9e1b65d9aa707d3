#include "multilevel/flux_register.hpp"

#include <numeric>

namespace coppice {

template <class Visit>
void FluxRegister::for_each_point(Patches patches, Visit visit) {
  const int components = coarse_.grid.components;
  for (const Patch& patch : patches) {
    const CoarseFineFaces::Points points = faces_.points(patch);
    for (int point = points.begin; point < points.end; ++point) {
      for (int c = 0; c < components; ++c) visit(point, c, differences_[point * components + c]);
    }
  }
}

template <class Measure, class Receive>
void FluxRegister::send_to_leaves(Patches patches, int count, Measure measure, Receive receive) {
  const int components = coarse_.grid.components;
  for_others_.clear();
  std::array<double, kMaxComponents * kMaxNodes> amounts;
  for_each_point(patches, [&](int point, int c, double& difference) {
    measure(point, c, difference, &amounts[c * count]);
    if (c + 1 < components) return;
    faces_.turn_to_leaf(point, count, amounts.data());
    const Neighbour leaf = faces_.neighbour(point);
    for (int k = 0; leaf.slot >= 0 && k < components; ++k) receive(leaf, k, &amounts[k * count]);
    if (leaf.slot == kElsewhere)
      for_others_.insert(for_others_.end(), amounts.data(), amounts.data() + components * count);
  });
  if (!fine_.grid.ranks().are_several()) return;
  faces_.deliver(for_others_, components * count, [&](Neighbour leaf, const double* arrived) {
    for (int c = 0; c < components; ++c) receive(leaf, c, arrived + c * count);
  });
}

template <class Amount>
void FluxRegister::shift_leaves(Patches patches, Amount amount) {
  send_to_leaves(
      patches, 1,
      [&](int point, int c, double difference, double* shift) { *shift = amount(point, c, difference); },
      [&](Neighbour leaf, int c, const double* shift) {
        coarse_.grid.shift(coarse_.slab.u.back(), leaf.slot, c, *shift);
      });
}

void FluxRegister::hand_down(Patches patches, double weight, const FaceField& of_parents) {
  const Grid& grid = fine_.grid;
  for (const Patch& patch : patches) {
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      const int parent = grid.mesh.elements[slot].parent;
      for (int c = 0; c < grid.components; ++c)
        fine_.slab.applied_flux.at(slot, grid.production_row(c)) +=
            weight / grid.mesh.ratio *
            (parent >= 0 ? of_parents.at(parent, grid.production_row(c))
                         : faces_.remote_production(of_parents, parent, c));
    }
  }
}

void FluxRegister::open_production(Patches patches) {
  Slab& fine = fine_.slab;
  for (const Patch& patch : patches) {
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      for (int c = 0; c < fine_.grid.components; ++c) {
        double& made = fine.applied_flux.at(slot, fine_.grid.production_row(c)) = 0;
        for (int m = 1; m <= fine.nodes(); ++m)
          made += fine.step() * fine.collocation().weights[m - 1] *
                  fine.rate[m].flux.at(slot, fine_.grid.production_row(c));
      }
    }
  }
  const Slab& coarse = coarse_.slab;
  for (int m = 1; m <= coarse.nodes(); ++m)
    hand_down(patches, -coarse.step() * coarse.collocation().weights[m - 1], coarse.rate[m].flux);
}

void FluxRegister::compare(Patches patches, const TimeTransfer& in_time, bool correct) {
  Slab& slab = coarse_.slab;
  std::array<const FaceField*, kMaxNodes> fluxes{};
  for (int m = 1; m <= slab.nodes(); ++m) fluxes[m - 1] = &slab.rate[m].flux;
  faces_.fetch(std::span(fluxes).first(slab.nodes()));
  if (fine_.grid.produces) open_production(patches);
  std::array<double, kMaxNodes> fine{};
  std::array<double, kMaxNodes> coarse{};
  const auto integral = [&](const KernelMatrix& weights, int m, const auto& outflows) {
    return slab.step() *
           std::inner_product(outflows.begin(), outflows.begin() + weights.columns, weights.row(m - 1), 0.0);
  };
  const auto measure = [&](int point, int c, double& total, double* differences) {
    for (int j = 0; j < fine_.slab.nodes(); ++j)
      fine[j] = faces_.fine_outflow(fine_.slab.rate[j + 1].flux, point, c);
    for (int j = 0; j < slab.nodes(); ++j) coarse[j] = faces_.coarse_outflow(slab.rate[j + 1].flux, point, c);
    total = 0;
    for (int m = 1; m <= slab.nodes(); ++m)
      total += differences[m - 1] =
          integral(in_time.fine_integrals, m, fine) - integral(slab.collocation().node_to_node, m, coarse);
  };
  send_to_leaves(patches, slab.nodes(), measure, [&](Neighbour leaf, int c, const double* differences) {
    for (int m = 1; correct && m <= slab.nodes(); ++m)
      slab.add_forcing(m, leaf.slot, c * coarse_.grid.points + leaf.node, differences[m - 1]);
  });
}

void FluxRegister::inherit_balance(Patches patches) {
  fetch_applied();
  if (fine_.grid.produces) hand_down(patches, 1, coarse_.slab.applied_flux);
  for_each_point(patches, [&](int point, int c, double difference) {
    faces_.set_fine_outflow(faces_.coarse_outflow(coarse_.slab.applied_flux, point, c) + difference,
                            fine_.slab.applied_flux, point, c);
  });
}

void FluxRegister::close(Patches patches) {
  fetch_applied();
  shift_leaves(patches, [&](int point, int c, double difference) {
    const double received = faces_.coarse_outflow(coarse_.slab.applied_flux, point, c) + difference;
    return faces_.fine_outflow(fine_.slab.applied_flux, point, c) - received;
  });
}

void FluxRegister::open() {
  fetch_applied();
  for_each_point(fine_.grid.mesh.patches, [&](int point, int c, double& difference) {
    difference = -faces_.coarse_outflow(coarse_.slab.applied_flux, point, c);
  });
}

void FluxRegister::add_fine_step() {
  for_each_point(fine_.grid.mesh.patches, [&](int point, int c, double& difference) {
    difference += faces_.fine_outflow(fine_.slab.applied_flux, point, c);
  });
}

void FluxRegister::settle() {
  shift_leaves(fine_.grid.mesh.patches,
               [](int /*point*/, int /*c*/, double difference) { return difference; });
}

}  // namespace coppice
