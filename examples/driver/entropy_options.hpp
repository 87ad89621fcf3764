// --measure renyi_entropy, with --region and --renyi-nodes.
#pragma once

#include "arguments.hpp"
#include "lattices.hpp"
#include "problems.hpp"

namespace driver {

// Sets the problem's entropy and its notes, if that is asked for. Throws meron::InputError.
void add_entropy(const Arguments& arguments, const DescribedLattice& lattice, Problem& problem);

}  // namespace driver
