#pragma once

#include <tuple>
#include <type_traits>
#include <utility>

#include "coppice/pack.hpp"

namespace coppice::detail {

// Not part of the API: calls the members of a law, each of which may take a Where as its last argument.

#define COPPICE_LAW_MEMBER(Name, member)                                 \
  struct Name {                                                          \
    template <class Law, class... Arguments>                             \
    auto operator()(const Law& law, const Arguments&... arguments) const \
        -> decltype(law.member(arguments...)) {                          \
      return law.member(arguments...);                                   \
    }                                                                    \
  };
COPPICE_LAW_MEMBER(Flux, flux)
COPPICE_LAW_MEMBER(FaceFlux, face_flux)
COPPICE_LAW_MEMBER(WaveSpeeds, speeds)
COPPICE_LAW_MEMBER(FluxY, flux_y)
COPPICE_LAW_MEMBER(FaceFluxY, face_flux_y)
COPPICE_LAW_MEMBER(WaveSpeedsY, speeds_y)
COPPICE_LAW_MEMBER(FluxZ, flux_z)
COPPICE_LAW_MEMBER(FaceFluxZ, face_flux_z)
COPPICE_LAW_MEMBER(WaveSpeedsZ, speeds_z)
COPPICE_LAW_MEMBER(NormalFlux, normal_flux)
COPPICE_LAW_MEMBER(NormalFaceFlux, normal_face_flux)
COPPICE_LAW_MEMBER(NormalSpeeds, normal_speeds)
COPPICE_LAW_MEMBER(TwoPointFlux, two_point_flux)
COPPICE_LAW_MEMBER(TwoPointFluxY, two_point_flux_y)
COPPICE_LAW_MEMBER(TwoPointFluxZ, two_point_flux_z)
COPPICE_LAW_MEMBER(NormalTwoPointFlux, normal_two_point_flux)
COPPICE_LAW_MEMBER(DiffusiveFlux, diffusive_flux)
COPPICE_LAW_MEMBER(Jacobian, jacobian)
COPPICE_LAW_MEMBER(Diffusion, diffusion)
COPPICE_LAW_MEMBER(Source, source)
COPPICE_LAW_MEMBER(SourceJacobian, source_jacobian)
#undef COPPICE_LAW_MEMBER

template <class Law, class Member, class... States>
concept TakesWhere = std::is_invocable_v<Member, Law, States..., Where>;

template <class Law, class Member, class Result, class... States>
concept Has = std::is_invocable_r_v<Result, Member, Law, States...> ||
              std::is_invocable_r_v<Result, Member, Law, States..., Where>;

template <class Member, class Law, class... States>
auto call(const Member& member, const Law& law, const Where& where, const States&... states) {
  if constexpr (TakesWhere<Law, Member, States...>) {
    return member(law, states..., where);
  } else {
    return member(law, states...);
  }
}

/// The unit normal along one axis. A law that knows this type can skip the products with 0 and 1.
template <std::size_t Dimension, std::size_t Axis>
struct AxisNormal : State<Dimension> {
  static constexpr std::size_t kAxis = Axis;
  AxisNormal() {
    for (std::size_t axis = 0; axis < Dimension; ++axis) (*this)[axis] = Pack(axis == Axis ? 1 : 0);
  }
};

/// A member that takes a normal as its first argument, together with that normal.
template <class Member, class Normal>
struct WithNormal {
  Normal normal;
  template <class Law, class... Arguments>
  auto operator()(const Law& law, const Arguments&... arguments) const
      -> decltype(Member{}(law, normal, arguments...)) {
    return Member{}(law, normal, arguments...);
  }
};

/// The members that describe the waves of a law along one direction.
template <class ItsFlux, class ItsFaceFlux, class ItsSpeeds, class ItsTwoPointFlux>
struct Waves {
  ItsFlux flux;
  ItsFaceFlux face_flux;
  ItsSpeeds speeds;
  ItsTwoPointFlux two_point_flux;
};

template <class Normal>
using NormalWaves = Waves<WithNormal<NormalFlux, Normal>, WithNormal<NormalFaceFlux, Normal>,
                          WithNormal<NormalSpeeds, Normal>, WithNormal<NormalTwoPointFlux, Normal>>;

template <class Law>
using StateOf = State<Law::conserved.size()>;

template <class Law>
concept GivesNormalFlux = Has<Law, NormalFlux, StateOf<Law>, State<Law::dimension>, StateOf<Law>> &&
                          Has<Law, NormalSpeeds, Speeds, State<Law::dimension>, StateOf<Law>>;

/// The members that a law may have for one axis.
template <std::size_t Axis>
using AxisWaves = std::tuple_element_t<Axis, std::tuple<Waves<Flux, FaceFlux, WaveSpeeds, TwoPointFlux>,
                                                        Waves<FluxY, FaceFluxY, WaveSpeedsY, TwoPointFluxY>,
                                                        Waves<FluxZ, FaceFluxZ, WaveSpeedsZ, TwoPointFluxZ>>>;

template <class Law, std::size_t Axis>
concept HasAxis = Has<Law, decltype(AxisWaves<Axis>::flux), StateOf<Law>, StateOf<Law>> ||
                  (GivesNormalFlux<Law> && requires { requires Law::dimension > Axis; });

/// The number of axes along which a law has a flux.
template <class Law>
inline constexpr std::size_t kAxesOf = !HasAxis<Law, 1>   ? 1
                                       : !HasAxis<Law, 2> ? 2
                                                          : 3;

/// Calls `visit(axis)` for each axis of a law, with the number of the axis as a constant.
template <class Law, class Visit>
[[gnu::always_inline]] constexpr void for_each_axis(Visit visit) {
  visit(std::integral_constant<std::size_t, 0>{});
  if constexpr (kAxesOf<Law> > 1) visit(std::integral_constant<std::size_t, 1>{});
  if constexpr (kAxesOf<Law> > 2) visit(std::integral_constant<std::size_t, 2>{});
}

/// A law's own members for an axis come first, and otherwise those along a normal serve.
template <class Law, std::size_t Axis>
auto waves_along_axis() {
  using OfAxis = AxisWaves<Axis>;
  if constexpr (GivesNormalFlux<Law> && !Has<Law, decltype(OfAxis::flux), StateOf<Law>, StateOf<Law>>) {
    return NormalWaves<AxisNormal<Law::dimension, Axis>>{};
  } else {
    return OfAxis{};
  }
}

}  // namespace coppice::detail
