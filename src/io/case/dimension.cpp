#include "io/case/dimension.hpp"

#include <fmt/format.h>

#include "io/case/mesh_boundaries.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/text/text.hpp"
#include "settings/validation.hpp"

namespace coppice {
namespace {

constexpr const char* kPlaneDomain = "problem.domain two pairs, as in [[0, 1], [0, 1]]";
constexpr const char* kSolidDomain = "problem.domain three pairs, as in [[0, 1], [0, 1], [0, 1]]";

void refuse_plane_keys(const Parameters& p) {
  for (const std::string key : {"problem.velocity", "problem.flux", "problem.two_point_flux"}) {
    if (p.is_list(key))
      p.refuse(key, fmt::format("is a list, but the domain has one dimension. Give one formula, or give {}.",
                                kPlaneDomain));
  }
  for (const std::string side : {"left", "right", kDefaultBoundary}) {
    if (p.is_list("problem.boundary." + side))
      p.refuse("problem.boundary." + side,
               "is a list of parts, but an end of an interval is a point. Give it one kind.");
  }
  if (p.is_rows("output.probes"))
    p.refuse("output.probes", "has pairs, but the domain has one dimension. Give each place as one number.");
}

/// Refuses a condition for a side across an axis that the domain does not have.
void refuse_further_sides(const Parameters& p, int dimension) {
  constexpr std::array kShapes{"an interval", "a rectangle"};
  for (const Side side : sides_of(kMaxDimension).subspan(2 * dimension)) {
    const std::string key = fmt::format("problem.boundary.{}", kSideNames[side]);
    if (p.has("problem.boundary.left") && p.has(key))
      p.refuse(key, fmt::format("is no side of {}. Remove it, or give {}.", kShapes.at(dimension - 1),
                                axis_of(side) == 1 ? kPlaneDomain : kSolidDomain));
  }
}

void refuse_line_keys(const Parameters& p, int dimension) {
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
  if (p.has("output.probes") && !p.is_rows("output.probes") && !p.reals("output.probes").empty())
    p.refuse("output.probes", dimension == 2
                                  ? "must be a list of pairs in two dimensions, as in [[0.5, 0.25]]."
                                  : "must be a list of triples in three dimensions, as in [[0.5, 0.25, 0]].");
}

/// Expands a single velocity into one entry for each axis, if that velocity is the default or 0.
void spell_out_velocity(Parameters& p, int dimension) {
  const std::string key = "problem.velocity";
  if (p.text("problem.equation") != "convection_diffusion" || !p.is_real(key) ||
      (p.given(key) && p.real(key) != 0))
    return;
  const std::string each = fmt::to_string(p.real(key));
  p.remove(key);
  for (int axis = 0; axis < dimension; ++axis) p.set(fmt::format("{}.{}", key, axis + 1), each);
}

/// Makes a rectangle or a box from the ends along each axis.
Box read_box(const Parameters& p, const std::string& key) {
  const auto ends = p.rows(key);
  const Point origin(Vector{}, static_cast<int>(ends.size()));
  Box box{origin, origin};
  std::vector<std::string> names(ends.size());
  for (int axis = 0; axis < box.dimension(); ++axis) {
    box.low[axis] = ends[axis][0], box.high[axis] = ends[axis][1];
    names[axis] = fmt::format("[{}, {}]", kSideNames[lower_side(axis)], kSideNames[upper_side(axis)]);
  }
  for (int axis = 1; axis < box.dimension(); ++axis) {
    if (!(box.length(axis) > 0))
      p.refuse(key, fmt::format("is empty. Write it as {}, with the {} above the {}.", format_by_axis(names),
                                kSideNames[upper_side(axis)], kSideNames[lower_side(axis)]));
  }
  return box;
}

}  // namespace

std::string format_by_axis(const std::vector<std::string>& entries) {
  return entries.size() == 1 ? entries[0] : "[" + join(entries) + "]";
}

void read_domain(Parameters& p, const GmshMesh* mesh, Problem& problem) {
  const std::string key = "problem.domain";
  if (mesh != nullptr) {
    problem.mesh = mesh->mesh();
    problem.domain = problem.mesh->mappings->bounds();
    if (p.count("output.cells") > 0)
      p.refuse("output.cells",
               "exists only on an interval, a rectangle or a box. Remove it, and sample the solution on a "
               "grid from Python.");
  } else {
    problem.domain = p.is_rows(key) ? read_box(p, key) : Box{p.reals(key)[0], p.reals(key)[1]};
  }
  if (problem.dimension() > 1) {
    refuse_line_keys(p, problem.dimension());
    spell_out_velocity(p, problem.dimension());
  } else {
    refuse_plane_keys(p);
  }
  if (mesh == nullptr) refuse_further_sides(p, problem.dimension());
  validate_domain(problem);
}

}  // namespace coppice
