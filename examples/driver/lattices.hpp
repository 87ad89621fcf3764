// The lattice that the options describe.
#pragma once

#include "arguments.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/run/parameters.hpp"

namespace driver {

struct DescribedLattice {
  meron::Lattice<> lattice;
  meron::Parameters notes;  // what it takes, besides the size and the boundaries, to build it again
};

// `arguments` has one value for each scanned option. Throws meron::InputError.
DescribedLattice lattice_of(const Arguments& arguments);

}  // namespace driver
