#include "space/plane/terms/convection.hpp"

#include <limits>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "space/plane/lines.hpp"
#include "space/shared/aliasing.hpp"

namespace coppice::plane {
namespace {

Places quadrature_along(int axis, const Problem& problem, const PlaneGrid& grid) {
  return {grid,
          problem,
          problem.equation->traits().uses_coordinates,
          axis,
          lobatto(over_integration_points(grid.n)).nodes,
          grid.element.rule.nodes};
}

}  // namespace

Convection::Convection(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries)
    : equation_(*problem.equation),
      grid_(grid),
      boundaries_(boundaries),
      nodes_(grid, problem, equation_.traits().uses_coordinates),
      quadrature_{quadrature_along(0, problem, grid), quadrature_along(1, problem, grid)},
      faces_{Places::on_faces(grid, problem, equation_.traits().uses_coordinates, 0),
             Places::on_faces(grid, problem, equation_.traits().uses_coordinates, 1)},
      values_(static_cast<std::size_t>(grid.components) * grid.n *
              std::max(over_integration_points(grid.n), 6)),
      other_(grid.entries()) {}

void Convection::raise_tails(const Field& values, int entry) {
  for (int first = 0; first < grid_.entries(); first += grid_.points) {
    Pack size(0);
    for (int b = 0; b < grid_.active_batches; ++b) {
      for (const int corner : {0, grid_.degree, grid_.points - grid_.n, grid_.points - 1})
        size = max(size, keep(grid_.active[b], abs(values(b, first + corner))));
    }
    const double scale =
        1 / std::max(grid_.level.holders.max(lane_max(size)), std::numeric_limits<double>::min());
    for_each_batch("tails", grid_.active_batches, [&](int b) {
      std::array<Pack, 2> modes;
      grid_.last_modes(values[b] + first, 2, modes.data());
      tails_(b, entry) = max(tails_(b, entry), scale * max(modes[0], modes[1]));
    });
  }
}

void Convection::begin_step(const Field& u, OverIntegration where) {
  over_integrated_.assign(grid_.batches, Mask(where == OverIntegration::always));
  if (where != OverIntegration::automatic) return;
  tails_.resize(grid_.batches, 2);
  tails_.fill(0);
  raise_tails(u, 0);
  grid_.shape(fluxes_);
  for (const int axis : {0, 1}) {
    for (int b = 0; b < grid_.active_batches; ++b)
      equation_.along(axis).flux(grid_.points, u[b], nodes_.at(b, boundaries_.time(0)), fluxes_[b]);
    raise_tails(fluxes_, 1);
  }
  for (int b = 0; b < grid_.active_batches; ++b)
    over_integrated_[b] = risks_aliasing(tails_(b, 0), tails_(b, 1));
}

void Convection::integrate(int batch, double time, const Pack* u, bool over_integrated, Pack* r) {
  Pack* f = values_.data();
  for (int k = 0, count = grid_.entries(); k < count; ++k) r[k] = Pack(0);
  for (const int axis : {0, 1}) {
    if (over_integrated) {
      to_quadrature(grid_, axis, u, f);
      equation_.along(axis).flux(grid_.n * over_integration_points(grid_.n), f,
                                 quadrature_[axis].at(batch, time), f);
      add_weak_derivative_from_quadrature(grid_, axis, f, r);
    } else {
      equation_.along(axis).flux(grid_.points, u, nodes_.at(batch, time), f);
      add_weak_derivative(grid_, axis, 1, f, r);
    }
  }
}

void Convection::add_faces(int batch, int axis, std::optional<int> node, double time, const Field& u,
                           Rate& rate) {
  with_points(grid_.n, [&](auto n) {
    const int components = grid_.components;
    const int stride = 2 * n;
    const int along = grid_.step(1 - axis);
    Pack* before = values_.data();
    Pack* after = before + components * stride;
    Pack* flux = after + components * stride;
    const std::array sides{lower_side(axis), upper_side(axis)};
    for (const Side side : sides) {
      const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
      Pack* inner = is_upper(side) ? before + n : after;
      Pack* outer = is_upper(side) ? after + n : before;
      const Pack* own = u[batch] + grid_.node_on(side, 0);
      const Gather next = grid_.across(u, batch, side);
      const int facing = grid_.node_on(opposite(side), 0);
      for (int c = 0; c < components; ++c) {
        for (int i = 0; i < n; ++i) {
          inner[c * stride + i] = own[c * n * n + i * along];
          outer[c * stride + i] = next[facing + c * n * n + i * along];
        }
      }
      if (beyond.has_boundary && node) boundaries_.set_outer_states(*node, u, batch, side, stride, outer);
    }
    const PointPacks at = faces_[axis].at(batch, time);
    equation_.along(axis).face_flux(stride, before, after, {at, at}, flux);
    for (const Side side : sides) {
      const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
      Pack* outflow = is_upper(side) ? flux + n : flux;
      if (beyond.has_boundary && node) boundaries_.close_walls(*node, batch, side, stride, outflow);
      PointValues<decltype(n)> weights;
      for (int i = 0; i < n; ++i) weights[i] = Pack(outward(side) * grid_.face_weight(side, i));
      Pack* r = rate.values[batch] + grid_.node_on(side, 0);
      for (int c = 0; c < components; ++c, outflow += stride, r += n * n) {
        for (int i = 0; i < n; ++i) r[i * along] -= outflow[i] *= weights[i];
        if (beyond.has_edge) grid_.record(batch, side, c, outflow, rate.flux);
      }
    }
  });
}

void Convection::evaluate(int node, const Field& u, Rate& rate) {
  if (!equation_.traits().has_flux) return rate.clear();
  const double time = boundaries_.time(node);
  rate.flux.fill(0);
  const auto volume = [&](int b) {
    const Mask wanted = over_integrated_[b];
    const bool any = xsimd::any(grid_.active[b] & wanted);
    Pack* r = rate.values[b];
    integrate(b, time, u[b], any, r);
    if (any && xsimd::any(grid_.active[b] & ~wanted)) {
      // No element's result may depend on which others share its batch.
      integrate(b, time, u[b], false, other_.data());
      for (int k = 0; k < grid_.entries(); ++k) r[k] = select(wanted, r[k], other_[k]);
    }
  };
  grid_.exchange_for_batches(u, grid_.traces, "convection", grid_.active_batches, volume, [&](int b) {
    for (const int axis : {0, 1}) add_faces(b, axis, node, time, u, rate);
  });
  if (equation_.traits().advective) add_compression(time, u, rate);
}

void Convection::add_compression(double time, const Field& u, Rate& rate) {
  if (const std::pair now{grid_.version, equation_.traits().uses_time ? time : 0};
      std::exchange(of_ones_for_, now) != now) {
    grid_.shape(fluxes_);
    fluxes_.fill(1);
    grid_.shape(of_ones_);
    grid_.exchange_for_batches(fluxes_, grid_.traces, "compression", grid_.active_batches, [&](int b) {
      integrate(b, time, fluxes_[b], false, of_ones_.values[b]);
      for (const int axis : {0, 1}) add_faces(b, axis, std::nullopt, time, fluxes_, of_ones_);
    });
  }
  for (int b = 0; b < grid_.active_batches; ++b) {
    Pack made(0);
    for (int k = 0; k < grid_.points; ++k) {
      const Pack term = of_ones_.values(b, k) * u(b, k);
      rate.values(b, k) -= term;
      made -= term;
    }
    rate.flux(grid_.made(0), b) += made;
  }
}

}  // namespace coppice::plane
