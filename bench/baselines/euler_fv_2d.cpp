// Baseline: second-order wave propagation (Roe waves, MC limiter, CFL 0.9) on a uniform 2D grid, by
// dimension splitting with sweeps in alternating order.
//
//   g++ -std=c++20 -O3 -march=native -fno-math-errno -fno-trapping-math euler_fv_2d.cpp -o euler_fv_2d
//   euler_fv_2d CELLS > cells.csv      (CELLS: per direction, a multiple of 400)
//
// Solves a cylindrical explosion on [-1, 1]^2 to t = 0.25, from gas at rest with (density, pressure)
// = (1, 1) for r < 0.4 and (0.125, 0.1) outside. No wave reaches the boundary.
// Prints the mean density on 400 x 400 equal cells, and the CPU seconds of the solve on stderr.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <memory>

namespace {

constexpr double kGamma = 1.4, kRadius = 0.4, kEnd = 0.25;
constexpr int kGhosts = 2, kOutputCells = 400;
constexpr int kLine = 8;  // doubles in a cache line
using Vector = std::array<double, 4>;

/// The fields of a row of cells (density, x and y momentum, energy) or of faces.
struct Row {
  double* first;
  long stride;
  double& operator()(int field, int i) const { return first[field * stride + i]; }
  Row shifted(int by) const { return {first + by, stride}; }
};
enum FaceField { kNormal, kTangential, kEnthalpy, kSound, kStrength, kFaceFields = kStrength + 4 };

/// A ring of rows with ghost cells, zero at first; cell 0 of each field starts a cache line.
struct Rows {
  Rows(int cells, int fields, int count)
      : fields(fields), count(count), stride(((cells / kLine + 2) | 1) * kLine) {
    const long size = stride * fields * count;
    values.reset(static_cast<double*>(std::aligned_alloc(kLine * sizeof(double), size * sizeof(double))));
    std::fill_n(values.get(), size, 0.0);
  }
  Row operator[](int j) const {
    return {values.get() + kLine + (j + kGhosts) % count * fields * stride, stride};
  }

  int fields, count;
  long stride;
  std::unique_ptr<double[], decltype(&std::free)> values{nullptr, std::free};
};

/// The fraction of the cell [x, x + h] x [y, y + h] inside the circle, from 256 chords if the circle is near.
double inside(double x, double y, double h) {
  if (const double r = std::sqrt(x * x + y * y); std::abs(r - kRadius) > 2 * h) return r < kRadius;
  double sum = 0;
  for (int k = 0; k < 256; ++k) {
    const double chord = std::sqrt(std::max(0.0, kRadius * kRadius - std::pow(x + (k + 0.5) * h / 256, 2)));
    sum += std::clamp(chord, y, y + h) - std::clamp(-chord, y, y + h);
  }
  return sum / (256 * h);
}

/// Roe averages and wave strengths between cells l and r, with normal and tangential momenta N and T.
template <int N, int T = 3 - N>
void decompose(Row l, Row r, Row w, Row fastest, int begin, int end) {
#pragma GCC ivdep
  for (int i = begin; i < end; ++i) {
    const double product = l(0, i) * r(0, i), mean = std::sqrt(product), sum = l(0, i) + r(0, i) + 2 * mean;
    const double inverse = 1 / (product * sum), over_l = inverse * r(0, i), over_r = inverse * l(0, i);
    const double weight_l = (l(0, i) + mean) * over_l, weight_r = (r(0, i) + mean) * over_r;
    const auto enthalpy = [&](Row q, double volume) {
      return kGamma * q(3, i) - (kGamma - 1) / 2 * volume * (q(1, i) * q(1, i) + q(2, i) * q(2, i));
    };
    const double u = weight_l * l(N, i) + weight_r * r(N, i), v = weight_l * l(T, i) + weight_r * r(T, i);
    const double h = weight_l * enthalpy(l, over_l * sum) + weight_r * enthalpy(r, over_r * sum);
    const double c2 = (kGamma - 1) * (h - (u * u + v * v) / 2), c = std::sqrt(c2), over_c2 = 1 / c2;
    const double d0 = r(0, i) - l(0, i), du = r(N, i) - l(N, i), dv = r(T, i) - l(T, i),
                 d3 = r(3, i) - l(3, i);
    const double contact = (kGamma - 1) * over_c2 * ((h - u * u - v * v) * d0 + u * du + v * dv - d3);
    const double right = (du + (c - u) * d0 - c * contact) * c * over_c2 / 2;
    w(kNormal, i) = u, w(kTangential, i) = v, w(kEnthalpy, i) = h, w(kSound, i) = c;
    w(kStrength, i) = d0 - contact - right, w(kStrength + 1, i) = contact, w(kStrength + 2, i) = right;
    w(kStrength + 3, i) = dv - v * d0;
    fastest(0, i) = std::max(fastest(0, i), std::abs(u) + c);
  }
}

/// Adds the upwind and limited second-order terms of the faces w to the cells l and r beside them.
/// The loop vectorises only if all its calls are inlined and the families unrolled.
template <int N>
[[gnu::flatten]] void propagate(Row behind, Row w, Row ahead, double ratio, Row l, Row r, int count) {
#pragma GCC ivdep
  for (int i = 0; i < count; ++i) {
    Vector to_left{}, to_right{};
#pragma GCC unroll 4
    for (int family = 0; family < 4; ++family) {  // sound to the left, contact, sound to the right, shear
      const double s = family % 2 ? w(kNormal, i) : w(kNormal, i) + (family - 1) * w(kSound, i);
      const auto here = [&](int f) { return w(f, i); };
      const auto upwind = [&](int f) {
        const double a = behind(f, i), b = ahead(f, i);
        return s > 0 ? a : b;
      };
      const auto direction = [&](auto at) {
        const double u = at(kNormal), v = at(kTangential), c = (family - 1) * at(kSound);
        if (family % 2 == 0) return Vector{1, u + c, v, at(kEnthalpy) + u * c};
        return family == 1 ? Vector{1, u, v, (u * u + v * v) / 2} : Vector{0, 0, 1, v};
      };
      const Vector e = direction(here);
      const auto along = [&](Vector d) { return d[0] * e[0] + d[1] * e[1] + d[2] * e[2] + d[3] * e[3]; };
      const double a = here(kStrength + family);
      const double theta =
          a * upwind(kStrength + family) * along(direction(upwind)) / (a * a * along(e) + 1e-200);
      const double limiter = std::max(0.0, std::min(std::min((1 + theta) / 2, 2.0), 2 * theta));
      const double left = std::min(s, 0.0) + std::abs(s) / 2 * (1 - ratio * std::abs(s)) * limiter;
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) to_left[k] += left * a * e[k], to_right[k] += (s - left) * a * e[k];
    }
    for (int k = 0; k < 4; ++k) {
      const int field = k % 3 == 0 || N == 1 ? k : 3 - k;
      l(field, i) -= ratio * to_left[k], r(field, i) -= ratio * to_right[k];
    }
  }
}

struct Solver {
  int cells;
  Rows q{cells, 4, cells + 2 * kGhosts}, x_faces{cells, kFaceFields, 1}, y_faces{cells, kFaceFields, 3};
  Rows change{cells, 4, 1}, fastest{cells, 1, 1};

  /// Face i lies between cells i - 1 and i.
  void sweep_x(Row row, double ratio) {
    const Row w = x_faces[0], d = change[0];
    decompose<1>(row.shifted(-1), row, w, fastest[0], -1, cells + 2);
    propagate<1>(w.shifted(-1), w, w.shifted(1), ratio, d, row, cells + 1);
    for (int k = 0; k < 4; ++k) {
      for (int i = 0; i <= cells; ++i) row(k, i - 1) += d(k, i), d(k, i) = 0;
    }
  }

  /// Both sweeps in one pass over the grid, so that they share rows in cache. Returns the fastest wave speed.
  double step(double ratio, bool x_first) {
    std::fill_n(&fastest[0](0, 0), cells, 0.0);
    for (int j = -1; j < cells + kGhosts; ++j) {
      if (x_first && j >= 0 && j < cells) sweep_x(q[j], ratio);
      decompose<2>(q[j - 1], q[j], y_faces[j], fastest[0], 0, cells);
      if (j >= 1) propagate<2>(y_faces[j - 2], y_faces[j - 1], y_faces[j], ratio, q[j - 2], q[j - 1], cells);
      if (!x_first && j >= 2) sweep_x(q[j - 2], ratio);
    }
    return *std::max_element(&fastest[0](0, 0), &fastest[0](0, cells));
  }
};

}  // namespace

int main(int argc, char** argv) {
  const int cells = argc == 2 ? std::atoi(argv[1]) : 0;
  if (cells <= 0 || cells % kOutputCells != 0) {
    std::fputs("usage: euler_fv_2d CELLS (a multiple of 400)\n", stderr);
    return 2;
  }
  const std::clock_t start = std::clock();
  const double h = 2.0 / cells;
  Solver solver{cells};
  for (int j = -kGhosts; j < cells + kGhosts; ++j) {
    for (int i = -kGhosts; i < cells + kGhosts; ++i) {
      const double f = inside(-1 + i * h, -1 + j * h, h);
      solver.q[j](0, i) = 0.125 + 0.875 * f, solver.q[j](3, i) = (0.1 + 0.9 * f) / (kGamma - 1);
    }
  }
  // A step's length follows from the wave speeds of the step before, so it starts short and grows gradually.
  double remaining = kEnd, step = 0.25 * h;
  for (bool x_first = true; remaining > 0; x_first = !x_first) {
    const double fastest = solver.step(step / h, x_first);
    remaining -= step;
    step = std::min({remaining, 0.9 * h / fastest, 1.1 * step});
  }
  std::fprintf(stderr, "%.4f\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);

  const int group = cells / kOutputCells;
  std::puts("x,y,density");
  for (int j = 0; j < cells; j += group) {
    for (int i = 0; i < cells; i += group) {
      double sum = 0;
      for (int k = 0; k < group * group; ++k) sum += solver.q[j + k / group](0, i + k % group);
      std::printf("%.6f,%.6f,%.10g\n", -1 + (i + group / 2.0) * h, -1 + (j + group / 2.0) * h,
                  sum / (group * group));
    }
  }
}
