// The observables beyond a model's standard ones. The library has the list.
#pragma once

#include <string_view>
#include <vector>

#include "arguments.hpp"

namespace driver {

struct Problem;

// The values of --measure.
std::vector<std::string_view> observable_names();

// Throws meron::InputError.
void add_observables(const Arguments& arguments, Problem& problem);

}  // namespace driver
