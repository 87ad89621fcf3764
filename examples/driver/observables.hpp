// The observables beyond a model's standard ones. The library has the list.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "arguments.hpp"
#include "meron/estimators/order_pattern.hpp"

namespace driver {

struct Problem;

// The values of --measure.
std::vector<std::string_view> observable_names();

// `order` is that of --order. Throws meron::InputError.
void add_observables(const Arguments& arguments, std::optional<meron::OrderPattern> order,
                     Problem& problem);

}  // namespace driver
