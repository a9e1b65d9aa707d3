#include <gtest/gtest.h>

#include <cmath>

#include "basis/lagrange.hpp"
#include "basis/quadrature.hpp"
#include "basis/reference_element.hpp"

namespace coppice::test {
namespace {

void expect_exact_to_degree(const Rule& rule, int degree) {
  for (int power = 0; power <= degree; ++power) {
    double sum = 0;
    for (int i = 0; i < rule.size(); ++i) sum += rule.weights[i] * std::pow(rule.nodes[i], power);
    EXPECT_NEAR(sum, power % 2 == 0 ? 2.0 / (power + 1) : 0, 2e-15)
        << rule.size() << " points, power " << power;
  }
}

Matrix powers(const std::vector<double>& points, int power) {
  return tabulate(static_cast<int>(points.size()), 1, [&](int i, int) { return std::pow(points[i], power); });
}

KernelMatrix product(const Matrix& a, const Matrix& b) { return for_kernels(a.lazyProduct(b)); }

TEST(Quadrature, EachRuleHasItsDegree) {
  for (int points = 2; points <= over_integration_points(kMaxDegree + 1); ++points) {
    expect_exact_to_degree(gauss(points), 2 * points - 1);
    expect_exact_to_degree(radau(points), 2 * points - 2);
    expect_exact_to_degree(lobatto(points), 2 * points - 3);
    EXPECT_EQ(radau(points).nodes.back(), 1);
    EXPECT_EQ(lobatto(points).nodes.front(), -1);
  }
}

TEST(Lagrange, InterpolatesDifferentiatesAndIntegratesPolynomials) {
  for (int degree = 1; degree <= kMaxDegree; ++degree) {
    const std::vector<double>& nodes = lobatto(degree + 1).nodes;
    const Matrix values = powers(nodes, degree);
    EXPECT_NEAR(product(interpolation_matrix(nodes, {0.93}), values)(0, 0), std::pow(0.93, degree), 1e-14);
    EXPECT_NEAR(product(derivative_matrix(nodes), values)(degree, 0), degree, 1e-12);
    EXPECT_NEAR(product(integration_matrix(nodes, {0, 1}), values)(0, 0), 1.0 / (degree + 1), 1e-14);
  }
}

TEST(Lagrange, FindsLegendreCoefficients) {
  const std::vector<double>& nodes = lobatto(6).nodes;
  const KernelMatrix modes = product(modal_matrix(nodes), powers(nodes, 3));  // x³ = 3/5 P₁ + 2/5 P₃
  const std::vector expected{0.0, 0.6, 0.0, 0.4, 0.0, 0.0};
  for (int s = 0; s < 6; ++s) EXPECT_NEAR(modes(s, 0), expected[s], 1e-15);
}

}  // namespace
}  // namespace coppice::test
