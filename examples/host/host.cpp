// A program that calls Coppice. It cools several slabs at once, each until its middle is at half its
// temperature.
#include <coppice/solve.hpp>

#include <cstdio>
#include <future>
#include <vector>

namespace {

constexpr const char* kSlab = R"(
problem:
  equation: convection_diffusion
  velocity: 0
  domain: [0, 1]
  boundary: {type: dirichlet, u: 0}
  initial: sin(pi * x)
time: {end: 10, step: 0.005}
tolerance: 1e-8
)";

coppice::Solution cool(double diffusivity) {
  const auto stop_at_half = [](coppice::Progress& now) {
    if (now(0.5).at("u") <= 0.5) now.stop();
  };
  return coppice::solve(coppice::Case::from_text(kSlab).set("problem.viscosity", diffusivity),
                        {.observer = stop_at_half});
}

}  // namespace

int main() try {
  const std::vector diffusivities{0.1, 0.3, 1.0};
  std::vector<std::future<coppice::Solution>> runs;
  runs.reserve(diffusivities.size());
  for (const double diffusivity : diffusivities)
    runs.push_back(std::async(std::launch::async, cool, diffusivity));

  std::puts("diffusivity  steps  time          u(0.25)");
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const coppice::Solution solution = runs[k].get();
    std::printf("%-11g  %-5zu  %.10f  %.10f\n", diffusivities[k], solution.steps().size(), solution.time(),
                solution(0.25).at("u"));
  }
} catch (const coppice::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
