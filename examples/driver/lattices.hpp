// The lattice that the options describe.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/run/parameters.hpp"

namespace driver {

// What became of the user's files.
struct FileRemarks {
  std::vector<std::string> summaries{};  // for standard error
  std::vector<std::string> warnings{};   // for the result too
};

struct DescribedLattice {
  meron::Lattice<> lattice;
  meron::Parameters notes;  // what it takes, besides the size and the boundaries, to build it again
  FileRemarks remarks{};
  std::vector<std::string> labels{};  // of the sites, if a file of links has them
};

// The number of axes that --lattice chain, square or cubic stands for.
std::optional<std::size_t> named_axes(const Arguments& arguments);

// In the rest, `arguments` has one value for each scanned option. All throw meron::InputError.
DescribedLattice lattice_of(const Arguments& arguments);

// Those of --size, where one number serves all axes of a square or cubic lattice.
std::optional<std::vector<int>> extents_of(const Arguments& arguments);

// The number that the user's files give to the first site.
int first_site_of(const Arguments& arguments);

}  // namespace driver
