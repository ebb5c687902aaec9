// Geometry into and out of Python, and the network's own tables.
#pragma once

#include <pybind11/pybind11.h>

#include "python/bindings/call.hpp"

namespace pathmill::python {

void bind_places(py::module_& core);

}  // namespace pathmill::python
