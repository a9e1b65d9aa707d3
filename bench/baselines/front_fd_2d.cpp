// Baseline: the oblique Burgers front on a uniform 2D grid, with 8th-order central differences and
// classical Runge-Kutta steps.
//
//   g++ -std=c++20 -O3 -march=native front_fd_2d.cpp -o front_fd_2d
//   front_fd_2d VISCOSITY POINTS STEPS      (POINTS: per direction)
//
// Solves u_t + (u^2/2)_x + (u^2/2)_y = nu (u_xx + u_yy) on [-1, 1]^2, with ghost values from the
// exact solution u = 1 - tanh((x + y + 1 - 2t) / (2 nu)).
// Prints the L2 error at t = 1 and the CPU seconds of the solve.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <memory>

namespace {

constexpr int kReach = 4;
constexpr int kLine = 8;  // doubles in a cache line
constexpr std::array kFirst{0.0, 4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
constexpr std::array kSecond{-205.0 / 72, 8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560};

/// A ring of rows with ghost points; point 0 of each row starts a cache line.
struct Rows {
  Rows(int points, int count) : count(count), stride(((points / kLine + 2) | 1) * kLine) {
    const std::size_t bytes = (count + 1) * stride * sizeof(double);
    values.reset(static_cast<double*>(std::aligned_alloc(kLine * sizeof(double), bytes)));
  }
  double* operator[](int j) const { return values.get() + kLine + (j + kReach) % count * stride; }

  int count;
  long stride;
  std::unique_ptr<double[], decltype(&std::free)> values{nullptr, std::free};
};

struct Front {
  double viscosity;
  int points;
  double dt;
  double h = 2.0 / points;
  /// The whole solution, then the latest rows of the three inner Runge-Kutta stages.
  std::array<Rows, 4> stage{Rows{points, points + 2 * kReach}, Rows{points, 3 * kReach + 1},
                            Rows{points, 2 * kReach + 1}, Rows{points, 2 * kReach + 1}};

  double exact(int i, int j, double t) const {
    const double x = -1 + (i + 0.5) * h, y = -1 + (j + 0.5) * h;
    return 1 - std::tanh((x + y + 1 - 2 * t) * (0.5 / viscosity));
  }

  /// Makes row j of the stage after stage S of the step from t; after stage 3 comes the new solution.
  template <int S>
  [[gnu::noinline]] void advance_row(int j, double t) {
    if (j < -kReach || j >= points + kReach) return;
    double* out = stage[(S + 1) % 4][j];
    // Stages 1 and 2 share their time, and so their ghost values, as do stage 3 and the new solution.
    const auto set_ghosts = [&](int begin, int end) {
      if (S % 2 == 1)
        std::copy(stage[S][j] + begin, stage[S][j] + end, out + begin);
      else
        for (int i = begin; i < end; ++i) out[i] = exact(i, j, t + (S == 0 ? dt / 2 : dt));
    };
    if (j < 0 || j >= points) return set_ghosts(0, points);
    set_ghosts(-kReach, 0), set_ghosts(points, points + kReach);

    const double weight = dt * std::array{0.5, 0.5, 1.0, 1.0 / 6}[S];
    std::array<double, kReach + 1> convection, diffusion;
    std::array<const double*, kReach + 1> above, below;
    for (int k = 0; k <= kReach; ++k) {
      convection[k] = weight * 0.5 / h * kFirst[k], diffusion[k] = weight * viscosity / (h * h) * kSecond[k];
      above[k] = stage[S][j + k], below[k] = stage[S][j - k];
    }
    const double *u = stage[S][j], *u0 = stage[0][j], *u1 = stage[1][j], *u2 = stage[2][j];
#pragma GCC ivdep
    for (int i = 0; i < points; ++i) {
      const auto pair = [&](int k, double a, double b) {
        return (a + b) * (diffusion[k] - convection[k] * (a - b));
      };
      double along_x = 2 * diffusion[0] * u[i];
      double along_y = S < 3 ? u0[i] : (u1[i] + 2 * u2[i] + u[i] - u0[i]) * (1.0 / 3);
      for (int k = 1; k <= kReach; ++k) {
        along_x += pair(k, u[i + k], u[i - k]);
        along_y += pair(k, above[k][i], below[k][i]);
      }
      out[i] = along_x + along_y;
    }
  }

  /// One pass over the grid: each stage follows kReach rows behind the one before, so it stays in cache.
  void step(double t) {
    for (int j = -kReach; j < points + 4 * kReach; ++j) {
      advance_row<0>(j, t);
      advance_row<1>(j - kReach, t);
      advance_row<2>(j - 2 * kReach, t);
      advance_row<3>(j - 3 * kReach, t);
    }
  }
};

}  // namespace

int main(int argc, char** argv) {
  const double viscosity = argc == 4 ? std::atof(argv[1]) : 0;
  const int points = argc == 4 ? std::atoi(argv[2]) : 0, steps = argc == 4 ? std::atoi(argv[3]) : 0;
  if (!(viscosity > 0) || points <= 0 || steps <= 0) {
    std::fputs("usage: front_fd_2d VISCOSITY POINTS STEPS\n", stderr);
    return 2;
  }
  const std::clock_t start = std::clock();
  Front front{viscosity, points, 1.0 / steps};
  const Rows& u = front.stage[0];
  for (int j = -kReach; j < points + kReach; ++j) {
    for (int i = -kReach; i < points + kReach; ++i) u[j][i] = front.exact(i, j, 0);
  }
  for (int n = 0; n < steps; ++n) front.step(n * front.dt);
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  double sum = 0;
  for (int j = 0; j < points; ++j) {
    for (int i = 0; i < points; ++i) sum += std::pow(front.h * (u[j][i] - front.exact(i, j, 1)), 2);
  }
  std::printf("%.3e %.4f\n", std::sqrt(sum), seconds);
}
