// The built-in equations in any dimension. Those of a line are compiled in equations.cpp.

#include "coppice/equation.hpp"
#include "physics/equations.hpp"
#include "physics/scalar_laws.hpp"
#include "physics/vector_gas.hpp"

namespace coppice {
namespace {

template <std::size_t D>
EquationPointer make_vector_gas(double gamma, double viscosity, double prandtl) {
  const VectorEuler<D> inviscid{{gamma}, {}};
  return viscosity > 0 ? make_equation(VectorNavierStokes<D>{inviscid, viscosity, prandtl})
                       : make_equation(inviscid);
}

}  // namespace

EquationPointer make_convection_diffusion(int dimension, const Vector& velocity, double viscosity) {
  if (dimension == 1) return make_convection_diffusion(velocity[0], viscosity);
  return dimension == 2 ? make_equation(VectorConvectionDiffusion<2>{velocity, viscosity})
                        : make_equation(VectorConvectionDiffusion<3>{velocity, viscosity});
}

EquationPointer make_burgers(int dimension, double viscosity) {
  if (dimension == 1) return make_burgers(viscosity);
  return dimension == 2 ? make_equation(VectorBurgers<2>{viscosity})
                        : make_equation(VectorBurgers<3>{viscosity});
}

EquationPointer make_gas(int dimension, double gamma, double viscosity, double prandtl) {
  if (dimension == 1) return make_navier_stokes(gamma, viscosity, prandtl);
  return dimension == 2 ? make_vector_gas<2>(gamma, viscosity, prandtl)
                        : make_vector_gas<3>(gamma, viscosity, prandtl);
}

}  // namespace coppice
