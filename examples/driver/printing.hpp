// Results for people.
#pragma once

#include "arguments.hpp"
#include "meron/run/scan_result.hpp"

namespace driver {

// The point's parameters, with the temperature in the place of β if that was given.
meron::Parameters as_given(const meron::PointResult& point);

// To standard output. A terminal gets a scan as one table, and a temperature as it was typed.
void print_for_people(const Arguments& arguments, const meron::ScanResult& scan, bool with_tables);

// To standard error, without the scan's failure.
void print_warnings(const Arguments& arguments, const meron::ScanResult& scan);

}  // namespace driver
