// Results for people.
#pragma once

#include "arguments.hpp"
#include "meron/run/scan_result.hpp"

namespace driver {

// To standard output. A terminal gets a scan as one table, and a temperature as it was typed.
void print_for_people(const Arguments& arguments, const meron::ScanResult& scan, bool with_tables);

// To standard error, without the scan's failure.
void print_warnings(const Arguments& arguments, const meron::ScanResult& scan);

}  // namespace driver
