// The extension meron._core: words in, JSON out. _core.pyi describes it.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <exception>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "bond_sets.hpp"
#include "gil.hpp"
#include "job.hpp"
#include "lattices.hpp"
#include "meron/run/files.hpp"
#include "meron/statistics/estimate.hpp"
#include "meron/version.hpp"
#include "model_file.hpp"
#include "options.hpp"
#include "questions.hpp"
#include "result_text.hpp"
#include "sweeps.hpp"

namespace binding {
namespace {

namespace py = pybind11;

// The words of each option; None for a flag that is switched off.
using GivenOptions = std::map<std::string, std::optional<driver::Arguments::Words>>;

driver::Arguments arguments_of(const GivenOptions& options) {
  driver::Arguments arguments;
  for (const auto& [name, words] : options) {
    if (words) arguments.set(name, *words);
    if (!words) arguments.switch_off(name);
  }
  return arguments;
}

// Messages quote files and paths, which need not be UTF-8.
py::str readable(std::string_view text) {
  PyObject* const decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 asks for this signature
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const meron::InputError& error) {
    PyErr_SetObject(PyExc_ValueError, readable(error.what()).ptr());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, "use a smaller size or beta, or fewer chains");
  }
}

py::list option_table() {
  py::list rows;
  for (const driver::Option& option : driver::all_options) {
    rows.append(py::make_tuple(option.name, option.takes == driver::Takes::nothing, option.value,
                               driver::help_of(option)));
  }
  return rows;
}

// Who answers, the version of the functions, and whether they need fourth moments, segments and the
// places of the bonds.
using OwnRequest = std::tuple<std::shared_ptr<Questions>, std::string, bool, bool, bool>;

std::unique_ptr<Job> start_job(const GivenOptions& options, bool keep_bins, bool terminal,
                               const std::optional<OwnRequest>& own) {
  driver::Arguments arguments = arguments_of(options);
  if (own) {
    const auto& [questions, version, fourth, segments, places] = *own;
    arguments.own_observables = std::make_shared<driver::OwnObservables>(driver::OwnObservables{
        {.merons = fourth ? 4 : 2, .bond_places = places, .segments = segments},
        version,
        [asked = questions](driver::OwnQuestion question) {
          return asked->ask(std::move(question));
        }});
  }
  return std::make_unique<Job>(std::move(arguments), keep_bins, terminal);
}

void add_job(py::module_& module) {
  py::class_<Job>(module, "Job", py::module_local())
      .def(py::init(&start_job))
      .def("stop", &Job::stop)
      .def("wait", [](const Job& job,
                      double seconds) { return without_gil([&] { return job.wait(seconds); }); })
      .def("take_log", [](const Job& job) { return readable(job.take_log()); })
      .def("take_progress",
           [](const Job& job) -> py::object {
             const auto now = job.take_progress();
             if (!now) return py::none();
             return py::make_tuple(now->fraction, now->seconds, now->seconds_left, now->points_done,
                                   now->points, now->last);
           })
      .def("outcome", [](const Job& job) {
        const Outcome& outcome = job.outcome();
        return py::make_tuple(outcome.json, outcome.bins, readable(outcome.failure),
                              readable(outcome.file_remarks), outcome.files_are_sound);
      });
}

void add_models_and_lattices(py::module_& module) {
  module.def("read_model", [](const std::string& word) -> std::string {
    return static_cast<const std::string&>(driver::read_model_file(word).whole);
  });
  module.def("link_hamiltonian", link_hamiltonian);
  module.def("site_hamiltonian", site_hamiltonian);
  module.def("bonds_of_terms", [](const std::string& model, const GivenOptions& lattice) {
    return bonds_of_terms(model, arguments_of(lattice));
  });
  module.def("find_weights", find_weights);
  module.def("check_meron_conditions", [](const std::string& model, const GivenOptions& lattice,
                                          std::optional<std::uint64_t> configurations) {
    return without_gil(
        [&] { return check_meron_conditions(model, arguments_of(lattice), configurations); });
  });
  module.def("summarize_links", [](const GivenOptions& options) {
    const driver::DescribedLattice read = driver::lattice_of(arguments_of(options));
    return py::make_tuple(read.lattice.sites(), read.lattice.links().size(), read.labels,
                          read.remarks.summaries.at(0), read.remarks.warnings);
  });
}

void add_results(py::module_& module) {
  module.attr("result_format") = driver::result_format();
  module.def("read_result", driver::result_file_text);
  module.def("points_text", driver::points_text);
  module.def("rows_at", driver::rows_at);
  module.def("analyse",
             [](const std::vector<std::string>& words, const std::vector<std::string>& documents) {
               const auto [json, text, log] =
                   without_gil([&] { return driver::analyse(words, documents).value(); });
               return py::make_tuple(json, readable(text));
             });
  module.def("write_file", [](const std::string& path, const std::string& bytes) {
    try {
      meron::write_file(path, bytes);
    } catch (const std::runtime_error& error) {
      PyErr_SetObject(PyExc_OSError, readable(error.what()).ptr());
      throw py::error_already_set();
    }
  });
  module.def("estimate_text", [](std::optional<double> mean, std::optional<double> error) {
    return to_string(meron::Estimate{mean, error});
  });
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(binding::translate);
  module.attr("version") = meron::version;
  module.def("option_table", binding::option_table);
  module.def("suggest_option",
             [](const std::string& word) { return driver::suggest_option(word, ""); });
  binding::add_sweeps(module);
  binding::add_job(module);
  binding::add_models_and_lattices(module);
  binding::add_results(module);
}
