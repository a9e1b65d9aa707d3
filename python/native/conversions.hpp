#pragma once

#include <pybind11/pybind11.h>

#include <span>
#include <string>

#include "coppice/solve.hpp"
#include "io/document/document.hpp"

namespace coppice::python {

namespace py = pybind11;

// Arrays cross as plain memory. pybind11 2.10 misreads those of NumPy 2, and this way one build serves any
// NumPy.

/// Of a contiguous array of doubles.
std::span<const double> numbers_of(const py::buffer_info& array);
/// A bytearray for each name.
py::dict to_python(const Columns& columns);

/// Any bytes, since a message may quote a path.
py::str to_python(const std::string& text);
/// The values in the order of their file's columns.
py::tuple to_python(const Step& step);
py::tuple to_python(const Profile::Element& element);

/// Takes what `plain()` of _cases.py makes.
Node to_node(const py::handle& plain, const std::string& origin);

// For pickle.
py::tuple state_of(const Profile& profile);
py::tuple state_of(const Solution& solution);
Profile to_profile(const py::tuple& state);
Solution to_solution(const py::tuple& state);

}  // namespace coppice::python
