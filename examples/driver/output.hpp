// Where the results go.
#pragma once

#include <set>
#include <string>

#include "arguments.hpp"
#include "meron/run/scan_result.hpp"

namespace driver {

// Throws meron::InputError for a file that cannot be written, or that has another role in the run.
// `tables` names those that --csv will write beside its file.
void check_outputs(const Arguments& arguments, const std::set<std::string>& tables);

// Writes the files, then standard output and the warnings. If a file fails, the others are still
// written, everything is printed, and the result is false.
bool write_outputs(const Arguments& arguments, const meron::ScanResult& scan);

}  // namespace driver
