#include "conversions.hpp"

#include <pybind11/stl.h>

#include <tuple>
#include <utility>

#include "library/data.hpp"

namespace coppice::python {
namespace {

std::vector<double> copy_of(const py::handle& array) {
  const py::buffer_info buffer = array.cast<py::buffer>().request();
  const std::span<const double> numbers = numbers_of(buffer);
  return {numbers.begin(), numbers.end()};
}

// The members of a record, to be read or assigned.
auto members(ElementSnapshot& e) {
  return std::tie(e.level, e.box.low.x, e.box.high.x, e.degree, e.nodes, e.estimate_space, e.estimate_time,
                  e.values);
}
auto members(BlockCell& c) { return std::tie(c.block, c.index, c.counts); }
auto members(Mappings::Polynomials& p) { return std::tie(p.dimension, p.degrees, p.regions, p.coefficients); }
auto members(Step& s) {
  return std::tie(s.step, s.time, s.size, s.cycles, s.rejected, s.estimate_space, s.estimate_time, s.active);
}

template <class... Members>
void assign(std::tuple<Members&...> members, const py::handle& state) {
  members = state.cast<std::tuple<Members...>>();
}

void put_on_mesh(const py::tuple& mesh, Snapshot& snapshot) {
  Mappings::Polynomials polynomials;
  assign(members(polynomials), mesh[0]);
  for (std::size_t k = 0; const py::handle cell : mesh[1])
    assign(members(snapshot.elements.at(k++).cell), cell);
  snapshot.set_mappings(std::make_shared<Mappings>(std::move(polynomials)));
}

}  // namespace

std::span<const double> numbers_of(const py::buffer_info& array) {
  if (array.format != "d" || array.ndim != 1 || (array.size > 1 && array.strides[0] != array.itemsize))
    throw py::type_error("the numbers must be a contiguous array of doubles");
  return {static_cast<const double*>(array.ptr), static_cast<std::size_t>(array.size)};
}

py::dict to_python(const Columns& columns) {
  py::dict result;
  for (const auto& [name, column] : columns)
    result[to_python(name)] =
        py::bytearray(reinterpret_cast<const char*>(column.data()), std::span(column).size_bytes());
  return result;
}

py::str to_python(const std::string& text) { return py::bytes(text).attr("decode")("utf-8", "replace"); }

py::tuple to_python(const Step& step) {
  return py::make_tuple(step.step, step.time, step.size, step.cycles, step.rejected, step.estimate_space,
                        step.estimate_time) +
         py::tuple(py::cast(step.active));
}

py::tuple to_python(const Profile::Element& e) {
  using State = Profile::Element::State;
  const char* state = e.state == State::frozen ? "frozen" : e.state == State::twig ? "twig" : "leaf";
  return py::make_tuple(e.level, std::array{e.left, e.right, e.bottom, e.top, e.back, e.front}, state,
                        e.degree, e.nodes, e.estimate_space, e.estimate_time);
}

Node to_node(const py::handle& plain, const std::string& origin) {
  Node node{.origin = origin};
  if (py::isinstance<py::bytes>(plain)) {
    node.kind = Node::Kind::scalar;
    node.text = plain.cast<std::string>();
  } else if (py::isinstance<py::list>(plain)) {
    node.kind = Node::Kind::list;
    for (const py::handle entry : plain) node.children.push_back(to_node(entry, origin));
  } else if (py::isinstance<py::dict>(plain)) {
    node.kind = Node::Kind::map;
    for (const auto& [key, value] : plain.cast<py::dict>())
      node.children.emplace_back(to_node(value, origin)).key = key.cast<std::string>();
  } else if (py::isinstance<py::tuple>(plain)) {
    const auto pair = plain.cast<py::tuple>();
    node.kind = Node::Kind::table;
    node.columns = std::make_shared<TableColumns>(TableColumns{copy_of(pair[0]), copy_of(pair[1])});
  }
  return node;
}

py::tuple state_of(const Profile& profile) {
  const detail::ProfileData& data = profile.data();
  py::list elements;
  for (ElementSnapshot element : data.snapshot.elements)
    elements.append(py::make_tuple(static_cast<int>(element.state), members(element), element.box.low.y,
                                   element.box.high.y, element.box.low.z, element.box.high.z));
  py::object mesh = py::none();
  if (data.snapshot.mappings) {
    Mappings::Polynomials polynomials = data.snapshot.mappings->polynomials();
    py::list cells;
    for (ElementSnapshot element : data.snapshot.elements) cells.append(members(element.cell));
    mesh = py::make_tuple(members(polynomials), cells);
  }
  return py::make_tuple(profile.time(), elements, data.naming.names, data.naming.gamma, profile.dimension(),
                        mesh);
}

Profile to_profile(const py::tuple& state) {
  Snapshot snapshot{.time = state[0].cast<double>()};
  for (const py::tuple& entry : state[1].cast<std::vector<py::tuple>>()) {
    ElementSnapshot& element = snapshot.elements.emplace_back(
        ElementSnapshot{.state = static_cast<ElementState>(entry[0].cast<int>())});
    assign(members(element), entry[1]);
    // Older pickles lack the ends along y and z, or along z.
    for (int axis = 1; 2 * axis < std::ssize(entry); ++axis)
      element.box.low[axis] = entry[2 * axis].cast<double>(),
      element.box.high[axis] = entry[2 * axis + 1].cast<double>();
  }
  // Older pickles do not store the dimension. In those, the elements of a line have no height.
  const int dimension = state.size() > 4                            ? state[4].cast<int>()
                        : snapshot.elements.at(0).box.length(1) > 0 ? 2
                                                                    : 1;
  for (ElementSnapshot& element : snapshot.elements)
    element.box.low.dimension = element.box.high.dimension = dimension;
  snapshot.domain = hull_of(snapshot.leaves());
  if (state.size() > 5 && !state[5].is_none()) put_on_mesh(state[5], snapshot);
  return profile_of(std::move(snapshot), state[3].is_none()
                                             ? detail::Naming{state[2].cast<std::vector<std::string>>()}
                                             : detail::Naming::of_gas(state[3].cast<double>(), dimension));
}

py::tuple state_of(const Solution& solution) {
  py::list profiles;
  for (const Profile& profile : solution.history().profiles) profiles.append(state_of(profile));
  py::list steps;
  for (Step step : solution.steps()) steps.append(members(step));
  py::list notes;
  for (const std::string& note : solution.notes()) notes.append(py::bytes(note));
  return py::make_tuple(state_of(static_cast<const Profile&>(solution)), profiles, solution.probes(), steps,
                        solution.summary().json, notes);
}

Solution to_solution(const py::tuple& state) {
  auto history = std::make_shared<detail::SolutionData>();
  for (const py::handle profile : state[1])
    history->profiles.push_back(to_profile(profile.cast<py::tuple>()));
  history->probes = state[2].cast<Columns>();
  for (const py::handle step : state[3]) assign(members(history->steps.emplace_back()), step);
  history->summary = detail::summary_of(state[4].cast<std::string>());
  history->notes = state[5].cast<std::vector<std::string>>();
  return {to_profile(state[0]), std::move(history)};
}

}  // namespace coppice::python
