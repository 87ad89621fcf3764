// What --order and --order-of choose.
#pragma once

#include <optional>

#include "arguments.hpp"
#include "lattices.hpp"
#include "meron/estimators/order_pattern.hpp"

namespace driver {

// Puts the text of a file of weights in the place of its path, so that it is read once.
// Throws meron::InputError, as does the next.
void read_order_file(Arguments& arguments);

// The pattern of --order, if that is given. It adds the option to the lattice's notes, and warnings
// about a file to its remarks.
std::optional<meron::OrderPattern> order_of(const Arguments& arguments, DescribedLattice& lattice);

}  // namespace driver
