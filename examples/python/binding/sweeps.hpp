// The sweeps that the user's observables see, and their answers. Arrays travel as bytes of doubles,
// so the module is built without NumPy.
#pragma once

#include <pybind11/pybind11.h>

namespace binding {

void add_sweeps(pybind11::module_& module);

}  // namespace binding
