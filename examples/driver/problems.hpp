// From the options to the library's objects, for each point of the scan.
#pragma once

#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "lattices.hpp"
#include "meron/description/settings.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/run/disorder.hpp"
#include "meron/run/parameters.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/run/scan_result.hpp"
#include "model_options.hpp"

namespace meron {
class NamedObservables;  // whose header has all estimators, and is slow to compile
class RenyiEntropy;
}  // namespace meron

namespace driver {

struct Problem {
  meron::Lattice<> lattice;
  AnyModel model;
  meron::Settings settings;
  meron::Disorder disorder;
  std::shared_ptr<const ModelFile> model_file{};  // of a custom model
  std::shared_ptr<const meron::NamedObservables> observables{};
  std::shared_ptr<const meron::RenyiEntropy> entropy{};
  std::optional<double> density{};
  bool standard_hubbard = false;
  meron::Parameters notes{};  // the options that the library cannot tell from the objects
  FileRemarks remarks{};
  std::shared_ptr<const OwnObservables> own{};
  bool table_bins = false;
};

// One for each combination of the scanned options. Throws meron::InputError, as does the next.
std::vector<Problem> problems_of(const Arguments& arguments);

meron::ScanOptions scan_options_of(const Arguments& arguments);

// Adds the values of the model file's parameters to those that the library tells.
void add_file_parameters(const Problem& problem, meron::Parameters& parameters);

// Throws the library's `error` about `problem` again, with the place in the model file that it has.
[[noreturn]] void refuse_problem(const Problem& problem, const meron::InputError& error);

// Says, once each, what the files were read as.
void print_remarks(const std::vector<Problem>& problems, std::ostream& log);

// `scan`, which has a point for each problem, with the warnings about the problems' files.
meron::ScanResult with_remarks(meron::ScanResult scan, const std::vector<Problem>& problems);

inline bool is_exact(const Arguments& arguments) { return arguments.text("method") == "exact"; }

}  // namespace driver
