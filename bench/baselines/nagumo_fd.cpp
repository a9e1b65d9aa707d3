// Baseline: the front of cases/nagumo.yaml on a uniform grid, with central differences of any even order and
// SUNDIALS CVODE (BDF, banded solver, a Jacobian by hand).
//
//   g++ -std=c++20 -O3 -march=native nagumo_fd.cpp -o nagumo_fd -lsundials_cvode -lsundials_nvecserial
//   nagumo_fd POINTS ORDER TOLERANCE ORDER_OF_JACOBIAN
//
// A Jacobian of lower order has a narrower band. Prints the L2 error at t = 1 and the CPU seconds of the
// solve. Debian compiles SUNDIALS without optimisation, so the loops that take its time are compiled here.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sundials/sundials_context.hpp>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

namespace {

constexpr double kViscosity = 1e-3;
constexpr double kRate = 1e3;
constexpr double kThreshold = 0.25;
using Column = std::vector<double>;

/// The weights of ν u_xx, from the middle outwards.
Column stencil(int order, double h) {
  const int reach = order / 2;
  Column weights(reach + 1);
  double ratio = -1;
  for (int k = 1; k <= reach; ++k) {
    ratio *= -(reach - k + 1.0) / (reach + k);
    weights[k] = 2 * ratio / (k * k) * kViscosity / (h * h);
    weights[0] -= 2 * weights[k];
  }
  return weights;
}

/// The points are the middles of equal cells, and both ends are mirrors.
struct Nagumo {
  int points;
  double tolerance;
  Column weights;
  Column of_jacobian;
  int reach = static_cast<int>(weights.size()) - 1;
  int band = static_cast<int>(of_jacobian.size()) - 1;
  Column padded = Column(points + 2 * reach);

  double exact(int i, double t) const {
    const double speed = std::sqrt(kViscosity * kRate / 2) * (1 - 2 * kThreshold);
    return (1 - std::tanh(((i + 0.5) / points - 0.2 - speed * t) / std::sqrt(8 * kViscosity / kRate))) / 2;
  }

  void derivative(const double* state, double* __restrict rate) {
    double* u = padded.data() + reach;
    std::copy_n(state, points, u);
    for (int k = 1; k <= reach; ++k) u[-k] = u[k - 1], u[points - 1 + k] = u[points - k];
    for (int i = 0; i < points; ++i) rate[i] = kRate * u[i] * (1 - u[i]) * (u[i] - kThreshold);
    for (int k = 1; k <= reach; ++k) {
      for (int i = 0; i < points; ++i) rate[i] += weights[k] * (u[i + k] + u[i - k] - 2 * u[i]);
    }
  }

  void jacobian(const double* u, SUNMatrix matrix) const {
    for (int j = 0; j < points; ++j) {
      double* column = SM_COLUMN_B(matrix, j);
      column[0] = kRate * (u[j] * (2 * (1 + kThreshold) - 3 * u[j]) - kThreshold);
      for (int i = j - band; i <= j + band; ++i)
        column[(i < 0 ? -1 - i : i >= points ? 2 * points - 1 - i : i) - j] += of_jacobian[std::abs(i - j)];
    }
  }
};

double* data(N_Vector v) { return NV_DATA_S(v); }

void compile_vector_loops(N_Vector v) {
  v->ops->nvlinearsum = [](double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    std::transform(data(x), data(x) + NV_LENGTH_S(x), data(y), data(z),
                   [=](double p, double q) { return a * p + b * q; });
  };
  v->ops->nvscale = [](double a, N_Vector x, N_Vector z) {
    std::transform(data(x), data(x) + NV_LENGTH_S(x), data(z), [=](double p) { return a * p; });
  };
  v->ops->nvconst = [](double a, N_Vector z) { std::fill_n(data(z), NV_LENGTH_S(z), a); };
  v->ops->nvwrmsnorm = [](N_Vector x, N_Vector w) {
    const double sum = std::transform_reduce(data(x), data(x) + NV_LENGTH_S(x), data(w), 0.0, std::plus(),
                                             [](double p, double q) { return p * q * p * q; });
    return std::sqrt(sum / static_cast<double>(NV_LENGTH_S(x)));
  };
}

/// L U without pivots, which a diffusion does not need. The diagonal holds its inverse.
void compile_band_loops(SUNLinearSolver solver, SUNMatrix matrix) {
  solver->ops->setup = [](SUNLinearSolver, SUNMatrix a) {
    for (sunindextype j = 0, n = SM_COLUMNS_B(a); j < n; ++j) {
      const sunindextype reach = std::min(SM_LBAND_B(a), n - 1 - j);
      double* column = SM_COLUMN_B(a, j);
      column[0] = 1 / column[0];
      for (sunindextype i = 1; i <= reach; ++i) column[i] *= column[0];
      for (sunindextype k = 1; k <= reach; ++k) {
        double* later = SM_COLUMN_B(a, j + k) - k;
        for (sunindextype i = 1; i <= reach; ++i) later[i] -= column[i] * later[0];
      }
      for (sunindextype i = 1; i <= std::min(SM_LBAND_B(a), j); ++i) column[-i] *= column[0];
    }
    return 0;
  };
  solver->ops->solve = [](SUNLinearSolver, SUNMatrix a, N_Vector x, N_Vector b, double) {
    const sunindextype n = SM_COLUMNS_B(a);
    const sunindextype band = SM_LBAND_B(a);
    double* y = data(b);
    for (sunindextype j = 0; j < n; ++j) {
      for (sunindextype i = 1; i <= std::min(band, n - 1 - j); ++i) y[j + i] -= SM_COLUMN_B(a, j)[i] * y[j];
    }
    for (sunindextype j = n - 1; j >= 0; --j) {
      for (sunindextype i = 1; i <= std::min(band, j); ++i) y[j - i] -= SM_COLUMN_B(a, j)[-i] * y[j];
      data(x)[j] = SM_COLUMN_B(a, j)[0] * y[j];
    }
    return 0;
  };
  matrix->ops->scaleaddi = [](double factor, SUNMatrix a) {
    for (double& entry : std::span(SM_DATA_B(a), SM_LDATA_B(a))) entry *= factor;
    for (sunindextype j = 0; j < SM_COLUMNS_B(a); ++j) SM_COLUMN_B(a, j)[0] += 1;
    return 0;
  };
  matrix->ops->copy = [](SUNMatrix a, SUNMatrix b) {
    std::copy_n(SM_DATA_B(a), SM_LDATA_B(a), SM_DATA_B(b));
    return 0;
  };
}

bool integrate(Nagumo& front, Column& u) {
  const sundials::Context context;
  N_Vector state = N_VMake_Serial(front.points, u.data(), context);
  SUNMatrix matrix = SUNBandMatrix(front.points, front.band, front.band, context);
  SUNLinearSolver solver = SUNLinSol_Band(state, matrix, context);
  compile_vector_loops(state);
  compile_band_loops(solver, matrix);
  void* memory = CVodeCreate(CV_BDF, context);
  const auto derivative = [](double, N_Vector y, N_Vector rate, void* problem) {
    static_cast<Nagumo*>(problem)->derivative(data(y), data(rate));
    return 0;
  };
  const auto jacobian = [](double, N_Vector y, N_Vector, SUNMatrix j, void* problem, N_Vector, N_Vector,
                           N_Vector) {
    static_cast<Nagumo*>(problem)->jacobian(data(y), j);
    return 0;
  };
  CVodeInit(memory, derivative, 0, state);
  CVodeSetUserData(memory, &front);

  CVodeWFtolerances(memory, [](N_Vector, N_Vector weights, void* problem) {
    return N_VConst(1 / static_cast<Nagumo*>(problem)->tolerance, weights), 0;
  });
  CVodeSetLinearSolver(memory, solver, matrix);
  CVodeSetJacFn(memory, jacobian);
  CVodeSetMaxNumSteps(memory, -1);
  double reached = 0;
  const int status = CVode(memory, 1, state, &reached, CV_NORMAL);
  CVodeFree(&memory), SUNLinSolFree(solver), SUNMatDestroy(matrix), N_VDestroy(state);
  return status >= 0;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 5) {
    std::fputs("usage: nagumo_fd POINTS ORDER TOLERANCE ORDER_OF_JACOBIAN\n", stderr);
    return 2;
  }
  const std::clock_t start = std::clock();
  const int points = std::atoi(argv[1]);
  Nagumo front{points, std::atof(argv[3]), stencil(std::atoi(argv[2]), 1.0 / points),
               stencil(std::atoi(argv[4]), 1.0 / points)};
  Column u(points);
  for (int i = 0; i < points; ++i) u[i] = front.exact(i, 0);
  if (!integrate(front, u)) return 1;
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  double sum = 0;
  for (int i = 0; i < points; ++i) sum += std::pow(u[i] - front.exact(i, 1), 2) / points;
  std::printf("%.3e %.4f\n", std::sqrt(sum), seconds);
}
