#pragma once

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
COPPICE_LAW_MEMBER(DiffusiveFlux, diffusive_flux)
COPPICE_LAW_MEMBER(Jacobian, jacobian)
COPPICE_LAW_MEMBER(Diffusion, diffusion)
COPPICE_LAW_MEMBER(Source, source)
COPPICE_LAW_MEMBER(SourceJacobian, source_jacobian)
#undef COPPICE_LAW_MEMBER

/// The members that belong to one direction.
template <int Axis>
struct Along {
  using Flux = std::conditional_t<Axis == 0, detail::Flux, FluxY>;
  using FaceFlux = std::conditional_t<Axis == 0, detail::FaceFlux, FaceFluxY>;
  using WaveSpeeds = std::conditional_t<Axis == 0, detail::WaveSpeeds, WaveSpeedsY>;
};

template <class Law, class Member, class... States>
concept TakesWhere = std::is_invocable_v<Member, Law, States..., Where>;

template <class Law, class Member, class Result, class... States>
concept Has = std::is_invocable_r_v<Result, Member, Law, States...> ||
              std::is_invocable_r_v<Result, Member, Law, States..., Where>;

template <class Member, class Law, class... States>
auto call(const Law& law, const Where& where, const States&... states) {
  if constexpr (TakesWhere<Law, Member, States...>) {
    return Member{}(law, states..., where);
  } else {
    return Member{}(law, states...);
  }
}

}  // namespace coppice::detail
