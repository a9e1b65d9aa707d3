// The module coppice._native. The package around it has the interface that users see, and _native.pyi its
// types.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <optional>
#include <string>
#include <utility>

#include "conversions.hpp"
#include "io/case/case_tree.hpp"
#include "library/data.hpp"
#include "results/slice.hpp"
#include "unlocked.hpp"

namespace coppice::python {
namespace {

void translate(std::exception_ptr thrown) {
  const auto raise = [](const char* module, const char* type, const std::exception& error) {
    PyErr_SetObject(py::module_::import(module).attr(type).ptr(), to_python(error.what()).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const CaseError& error) {
    raise("coppice._errors", "CaseError", error);
  } catch (const SolutionError& error) {
    raise("coppice._errors", "SolutionError", error);
  } catch (const OutputError& error) {
    raise("coppice._errors", "OutputError", error);
  } catch (const std::out_of_range& error) {
    raise("builtins", "ValueError", error);
  }
}

template <class Rows>
py::list to_list(const Rows& rows) {
  py::list list;
  for (const auto& row : rows) list.append(to_python(row));
  return list;
}

template <class Work>
auto unlocked(Work work) {
  const Unlocked scope;
  return work();
}

/// `observer(profile, step)` returns whether to stop.
Solution solve_unlocked(const Case& input, const std::optional<std::string>& output,
                        const py::object& observer) {
  Options options{.output = output};
  if (!observer.is_none()) {
    options.observer = [&](Progress& progress) {
      const py::gil_scoped_acquire lock;
      if (observer(Profile(progress), to_python(progress.step())).cast<bool>()) progress.stop();
    };
  }
  Unlocked scope;
  options.interrupted = [&] { return scope.heed_signals(), false; };
  return solve(input, options);
}

/// Without this, pybind11 aborts under the oldest protocols of pickle.
py::tuple reduce(const py::object& self) {
  return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"), py::make_tuple(py::type::of(self)),
                        self.attr("__getstate__")());
}

void bind_case(const py::module_& module) {
  py::class_<Case>(module, "Case")
      .def_static("from_file", [](const std::string& path) { return Case::from_file(path); })
      .def_static("from_text", [](const std::string& text) { return Case::from_text(text); })
      .def_static("from_plain",
                  [](const py::object& plain) { return detail::case_of(to_node(plain, detail::kNameless)); })
      .def("with_value", [](const Case& input, const std::string& key, const py::object& plain) {
        return detail::with_value(input, key, to_node(plain, origin_of_assignment(key, input.data().file)));
      });
}

/// Takes one buffer of coordinates for each axis.
template <class... Buffers>
py::object evaluate(const Profile& profile, const Buffers&... coordinates) {
  const auto at = [&](auto... points) { return to_python(unlocked([&] { return profile(points...); })); };
  return at(numbers_of(coordinates.request())...);  // the requests last until the end of this statement
}

/// The index in Profile::elements() of the leaf at each point, or -1 outside the mesh.
std::vector<std::ptrdiff_t> leaves_at(const Profile& profile, const std::vector<py::buffer>& coordinates) {
  std::vector<Point> points;
  for (int axis = 0; axis < profile.dimension(); ++axis) {
    const py::buffer_info array = coordinates.at(axis).request();
    points.resize(array.size, Point(Vector{}, profile.dimension()));
    for (std::size_t k = 0; const double at : numbers_of(array)) points[k++][axis] = at;
  }
  std::vector<std::ptrdiff_t> indices;
  std::optional<BlockPoint> guess;
  std::vector<const ElementSnapshot*> found;
  for (const Point& point : points) {
    profile.data().index.locate(point, Mappings::kSlackOfBoundary, guess, found);
    indices.push_back(found.empty() ? -1 : found[0] - profile.data().snapshot.elements.data());
  }
  return indices;
}

void bind_results(const py::module_& module) {
  py::class_<Profile>(module, "Profile")
      .def("time", &Profile::time)
      .def("dimension", &Profile::dimension)
      .def("variables", &Profile::variables)
      .def("evaluate", &evaluate<py::buffer>)
      .def("evaluate", &evaluate<py::buffer, py::buffer>)
      .def("evaluate", &evaluate<py::buffer, py::buffer, py::buffer>)
      .def("most_striking_point",
           [](const Profile& profile) {
             const Point point = most_striking_point(profile.data().snapshot);
             return std::array{point.x, point.y, point.z};
           })
      .def("is_on_mesh", [](const Profile& profile) { return profile.data().snapshot.mappings != nullptr; })
      .def("leaves_at", leaves_at)
      .def("nodes", [](const Profile& profile) { return to_python(profile.nodes()); })
      .def("elements", [](const Profile& profile) { return to_list(profile.elements()); })
      .def("__reduce__", reduce)
      .def(py::pickle([](const Profile& profile) { return state_of(profile); }, &to_profile));
  py::class_<Solution, Profile>(module, "Solution")
      .def("times", &Solution::times)
      .def("at", &Solution::at)
      .def("probes", [](const Solution& solution) { return to_python(solution.probes()); })
      .def("steps", [](const Solution& solution) { return to_list(solution.steps()); })
      .def("summary", [](const Solution& solution) { return solution.summary().json; })
      .def("notes", [](const Solution& solution) { return to_list(solution.notes()); })
      .def(py::pickle([](const Solution& solution) { return state_of(solution); }, &to_solution));
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate);
  py::module_::import("atexit").attr("register")(py::cpp_function(Unlocked::end_all));
  bind_case(module);
  bind_results(module);
  module.def("solve", solve_unlocked);
  module.def("load", [](const std::string& folder) { return unlocked([&] { return load(folder); }); });
  module.def("version", version);
}

}  // namespace coppice::python
