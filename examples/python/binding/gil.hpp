// Work during which Python's other threads go on.
#pragma once

#include <pybind11/pybind11.h>

#include <exception>

namespace binding {

// Taking the GIL back ends a daemon thread once Python shuts down. In the destructor of
// py::gil_scoped_release that would abort the process.
template <class Work>
auto without_gil(const Work& work) {
  PyThreadState* const thread = PyEval_SaveThread();
  decltype(work()) value{};
  std::exception_ptr error;
  try {
    value = work();
  } catch (...) {
    error = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  if (error) std::rethrow_exception(error);
  return value;
}

}  // namespace binding
