#include "sweeps.hpp"

#include <pybind11/stl.h>

#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "gil.hpp"
#include "questions.hpp"

namespace binding {
namespace {

namespace py = pybind11;

using driver::RecordedSweep;

py::bytes bytes_of(std::span<const double> values) {
  const std::span<const std::byte> bytes = std::as_bytes(values);
  return {static_cast<const char*>(static_cast<const void*>(bytes.data())), bytes.size()};
}

std::vector<double> doubles_in(const std::string& bytes) {
  std::vector<double> values(bytes.size() / sizeof(double));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(double));
  return values;
}

// It lives on after its question.
struct Sweep {
  std::shared_ptr<const RecordedSweep> recorded;
};

// Four moments for each constant, whose weights are a row of `nu` and of `spin`.
py::bytes moments_of(const Sweep& sweep, const std::string& nu, const std::string& spin,
                     const std::string& constants, bool over_time) {
  const std::vector<double> nus = doubles_in(nu);
  const std::vector<double> spins = doubles_in(spin);
  const std::vector<double> shifts = doubles_in(constants);
  const std::size_t sites = sweep.recorded->system().graph.sites();
  if (nus.size() != shifts.size() * sites || (!spins.empty() && spins.size() != nus.size())) {
    meron::input::refuse("the weights do not fit the ", sites, " sites; give one for each");
  }
  std::vector<double> moments;
  for (std::size_t k = 0; k < shifts.size(); ++k) {
    driver::LinearForm form{std::span(nus).subspan(k * sites, sites), {}, shifts[k], over_time};
    if (!spins.empty()) form.spin = std::span(spins).subspan(k * sites, sites);
    for (const double moment : sweep.recorded->moments(form)) moments.push_back(moment);
  }
  return bytes_of(moments);
}

void add_sweep(py::module_& module) {
  py::class_<Sweep> type(module, "Sweep", py::module_local());
  type.def("moments", moments_of).def("facts", [](const Sweep& sweep) {
    const meron::System& system = sweep.recorded->system();
    return py::make_tuple(system.graph.sites(), system.layers, system.beta(),
                          sweep.recorded->weight(), sweep.recorded->is_exact());
  });
  type.def("size",
           [](const Sweep& sweep) { return sweep.recorded->system().graph.geometry().extents; });
  for (const auto& [name, member] : {std::pair{"occupations", &RecordedSweep::occupations},
                                     {"bonds", &RecordedSweep::bonds},
                                     {"bond_places", &RecordedSweep::bond_places},
                                     {"clusters", &RecordedSweep::clusters},
                                     {"cluster_of_site", &RecordedSweep::cluster_of_site},
                                     {"positions", &RecordedSweep::positions},
                                     {"sublattice", &RecordedSweep::sublattice},
                                     {"links", &RecordedSweep::links}}) {
    type.def(name,
             [read = member](const Sweep& sweep) { return bytes_of((*sweep.recorded.*read)()); });
  }
}

using GivenOutput = std::tuple<std::string, std::vector<std::pair<std::string, std::string>>,
                               std::vector<std::size_t>, bool>;

driver::OwnLayout layout_of(const std::vector<GivenOutput>& outputs, std::size_t channels,
                            std::string description) {
  driver::OwnLayout layout{{}, channels, std::move(description)};
  for (const auto& [name, columns, read, derived] : outputs) {
    layout.outputs.push_back({name, {}, read, derived});
    for (const auto& [column, values] : columns) {
      layout.outputs.back().columns.push_back({column, doubles_in(values)});
    }
  }
  return layout;
}

py::object first_question(Questions& questions, double seconds) {
  if (!questions.wait(0) && !without_gil([&] { return questions.wait(seconds); }))
    return py::none();
  const auto [sweep, layout, output, means] = questions.first();
  if (!sweep && !layout) return py::none();
  return py::make_tuple(sweep ? py::cast(Sweep{sweep}) : py::none(),
                        layout ? layout->description : std::string(), output, bytes_of(means));
}

}  // namespace

void add_sweeps(py::module_& module) {
  module.attr("max_axes") = meron::max_axes;
  add_sweep(module);
  py::class_<Questions, std::shared_ptr<Questions>>(module, "Questions", py::module_local())
      .def(py::init<>())
      .def("first", first_question)
      .def("answer", [](Questions& questions,
                        const std::string& values) { questions.answer({doubles_in(values)}); })
      .def("describe",
           [](Questions& questions, const std::vector<GivenOutput>& outputs, std::size_t channels,
              const std::string& description) {
             questions.answer({{}, layout_of(outputs, channels, description)});
           })
      .def("refuse", &Questions::refuse)
      .def("close", &Questions::close);
}

}  // namespace binding
