#include "io/case/dimension.hpp"

#include <fmt/format.h>

#include "io/text/text.hpp"
#include "settings/validation.hpp"

namespace coppice {
namespace {

constexpr const char* kPlaneDomain = "problem.domain two pairs, as in [[0, 1], [0, 1]]";

void refuse_plane_keys(const Parameters& p) {
  for (const std::string key : {"problem.velocity", "problem.flux", "problem.two_point_flux"}) {
    if (p.is_list(key))
      p.refuse(key, fmt::format("is a list, but the domain has one dimension. Give one formula, or give {}.",
                                kPlaneDomain));
  }
  for (const std::string side : {"left", "right"}) {
    if (p.is_list("problem.boundary." + side))
      p.refuse("problem.boundary." + side,
               "is a list of parts, but an end of an interval is a point. Give it one kind.");
  }
  for (const std::string side : {"bottom", "top"}) {
    if (p.has("problem.boundary.left") && p.has("problem.boundary." + side))
      p.refuse("problem.boundary." + side,
               fmt::format("is no side of an interval. Remove it, or give {}.", kPlaneDomain));
  }
  if (p.is_pairs("output.probes"))
    p.refuse("output.probes", "has pairs, but the domain has one dimension. Give each place as one number.");
}

void refuse_line_keys(const Parameters& p) {
  struct OfLine {
    const char* key;
    const char* value;  // if empty, the key is refused with any value
    const char* mend;
  };
  constexpr std::array<OfLine, 7> kOfLines{
      {{"problem.capacity", "", "Divide the equation by it."},
       {"problem.area", "", "Remove it."},
       {"problem.geometry", "cylindrical", "Remove it."},
       {"problem.geometry", "spherical", "Remove it."},
       {"method.sweeper", "linearized", "Use si1, which is implicit in the reactions too."},
       {"method.predictor", "linearized", "Use si1."},
       {"method.lax_wendroff", "matrix", "Use scalar."}}};
  for (const auto& [key, value, mend] : kOfLines) {
    if (*value == '\0' && p.has(key)) p.refuse(key, fmt::format("exists only in one dimension. {}", mend));
    if (p.is_text(key) && p.text(key) == value)
      p.refuse(key, fmt::format("is {}, which exists only in one dimension. {}", value, mend));
  }
  if (p.flag("output.space_time"))
    p.refuse("output.space_time", "exists only in one dimension. Remove it, and use output.frames.");
  if (p.has("output.probes") && !p.is_pairs("output.probes") && !p.reals("output.probes").empty())
    p.refuse("output.probes", "must be a list of pairs in two dimensions, as in [[0.5, 0.25]].");
}

/// Expands a single velocity into one entry for each axis, if that velocity is the default or 0.
void spell_out_velocity(Parameters& p) {
  const std::string key = "problem.velocity";
  if (p.text("problem.equation") != "convection_diffusion" || !p.is_real(key) ||
      (p.given(key) && p.real(key) != 0))
    return;
  const std::string each = fmt::to_string(p.real(key));
  p.remove(key);
  for (const char* direction : {".1", ".2"}) p.set(key + direction, each);
}

}  // namespace

std::string format_by_axis(const std::vector<std::string>& entries) {
  return entries.size() == 1 ? entries[0] : "[" + join(entries) + "]";
}

void read_domain(Parameters& p, Problem& problem) {
  const std::string key = "problem.domain";
  if (p.is_pairs(key)) {
    const auto ends = p.pairs(key);
    problem.domain = {{ends[0][0], ends[1][0]}, {ends[0][1], ends[1][1]}};
    if (!(problem.domain.low.y < problem.domain.high.y))
      p.refuse(key, "is empty. Write it as [[left, right], [bottom, top]], with the top above the bottom.");
    refuse_line_keys(p);
    spell_out_velocity(p);
  } else {
    problem.domain = {p.reals(key)[0], p.reals(key)[1]};
    refuse_plane_keys(p);
  }
  validate_domain(problem);
}

}  // namespace coppice
