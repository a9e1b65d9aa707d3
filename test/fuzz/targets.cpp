#include "fuzz/targets.hpp"

#include <zlib.h>

#include <array>
#include <cmath>

#include "formula/derivative.hpp"
#include "io/case/formula.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/errors.hpp"
#include "io/report/report.hpp"
#include "support/runs.hpp"

namespace coppice::test {

bool try_case(std::string_view bytes) {
  std::string effective;
  try {
    effective = from_text(std::string(bytes)).effective.to_yaml();
  } catch (const InputError&) {
    return false;
  }
  if (from_text(effective).effective.to_yaml() != effective)
    throw std::logic_error("case.yaml reads back otherwise");
  return true;
}

bool try_formula(std::string_view bytes) {
  formula::Expression expression;
  try {
    expression = read_formula(bytes, {"x", "t"}, {.constants = {{"a", 0.5}}});
  } catch (const BadValue&) {
    return false;
  }
  constexpr std::array kPlaces{-1e9, -720.0, -1.0, 0.0, 1e-310, 0.3, 1.0, 45.0, HUGE_VAL};
  for (const formula::Term term : {expression.term, derivative(expression.graph, expression.term, 0)}) {
    const Function function(formula::Expression{expression.graph, term});
    std::array<double, kPlaces.size()> values{};
    function(kPlaces, 0.25, values.data());
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double alone = function(kPlaces[k], 0.25);
      if (alone != values[k] && !(std::isnan(alone) && std::isnan(values[k])))
        throw std::logic_error("a value depends on the other lanes");
    }
  }
  return true;
}

bool try_checkpoint(std::string_view bytes) {
  constexpr std::size_t kHeader = 16;
  std::string mended(bytes);
  if (bytes.size() >= kHeader) {
    const auto sum =
        crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()) + kHeader, bytes.size() - kHeader);
    for (std::size_t k = 0; k < 4; ++k) mended[kHeader - 4 + k] = static_cast<char>(sum >> (8 * k));
  }
  // A run of format 1 keeps its V-cycle, so this case fits the samples of all formats.
  static const CheckedCase input = load_case(source("test/data/format_2/case.yaml"), {"time.end=0.2"});
  try {
    const Checkpoint checkpoint = decode_checkpoint(mended, "checkpoint");
    Job job(input.settings, checkpoint.state, checkpoint.job);
    report_html(input, job, job.run().snapshot(), {}, checkpoint.history, Timers());
    if (!job.finished()) job.advance();
    return true;
  } catch (const InputError&) {
  } catch (const InvalidState&) {
  } catch (const SolutionFailure&) {
  }
  return false;
}

}  // namespace coppice::test
