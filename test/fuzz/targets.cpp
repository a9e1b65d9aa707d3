#include "fuzz/targets.hpp"

#include <zlib.h>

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

bool try_checkpoint(std::string_view bytes) {
  constexpr std::size_t kHeader = 16;
  std::string mended(bytes);
  if (bytes.size() >= kHeader) {
    const auto sum =
        crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()) + kHeader, bytes.size() - kHeader);
    for (std::size_t k = 0; k < 4; ++k) mended[kHeader - 4 + k] = static_cast<char>(sum >> (8 * k));
  }
  static const Case input = load_case(source("test/data/format_1/case.yaml"), {"time.end=0.2"});
  try {
    const Checkpoint checkpoint = decode_checkpoint(mended, "checkpoint");
    Simulation simulation(input.settings, checkpoint.state);
    report_html(input, simulation, simulation.snapshot(), {}, checkpoint.history, Timers());
    if (!simulation.finished()) simulation.advance();
    return true;
  } catch (const InputError&) {
  } catch (const InvalidState&) {
  } catch (const SolutionFailure&) {
  }
  return false;
}

}  // namespace coppice::test
