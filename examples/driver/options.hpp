// The list of options, which the command line and the configuration file share.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace driver {

inline constexpr std::array<std::string_view, 4> model_names{"hubbard", "spinless", "heisenberg",
                                                             "flavours"};

enum class Takes : std::uint8_t {
  nothing,  // a flag
  one,
  list,  // several values, which belong together
  scan,  // several values, each of which makes points of its own
};

struct Option {
  std::string_view name;
  Takes takes;
  std::string_view value;  // its placeholder in --help
  std::string_view group;
  std::string_view help;
  std::string_view models{};  // those that have it; empty for all
};

// Among the scanned options, later ones vary faster.
inline constexpr auto all_options = std::to_array<Option>({
    {"size", Takes::scan, "16x16", "Lattice", "Extents in unit cells, with x fastest"},
    {"lattice", Takes::one, "NAME", "Lattice",
     "hypercubic (default), chain, square, cubic,\nhoneycomb or bilayer"},
    {"boundary", Takes::list, "NAME", "Lattice",
     "periodic (default), antiperiodic or open, per axis"},
    {"pi-flux", Takes::nothing, "", "Lattice", "Flux pi through each plaquette"},
    {"couplings", Takes::list, "J,J,...", "Lattice", "Coupling along each axis (1)"},
    {"dimer-coupling", Takes::scan, "J", "Lattice", "Coupling of columnar dimers along x"},
    {"interlayer", Takes::scan, "J", "Lattice", "Coupling between the layers of a bilayer (1)"},
    {"links", Takes::one, "FILE", "Lattice", "Any bipartite graph: 'a b [coupling]' per line"},
    {"link-list", Takes::list, "LINE", "Lattice", "The lines of such a file, given in place"},
    {"links-format", Takes::one, "NAME", "Lattice",
     "auto (default), list, both-directions,\nmatrix or neighbours"},
    {"first-site", Takes::one, "0|1", "Lattice", "Number of the first site in files (0)"},

    {"beta", Takes::scan, "X", "Physics", "Inverse temperature"},
    {"temperature", Takes::scan, "X", "Physics", "Temperature, in place of --beta"},
    {"mu", Takes::scan, "X", "Physics", "Chemical potential (0)", "hubbard, flavours"},
    {"site-mu", Takes::list, "X,X,...", "Physics", "One mu per site", "hubbard, flavours"},
    {"site-mu-file", Takes::one, "FILE", "Physics", "The same from a file", "hubbard, flavours"},
    {"site-mu-format", Takes::one, "NAME", "Physics", "auto (default), values, transposed or pairs",
     "hubbard, flavours"},
    {"U", Takes::scan, "X", "Physics", "On-site interaction (0)", "hubbard"},
    {"V", Takes::scan, "X", "Physics", "Neighbour repulsion, at least 2 (2)", "spinless"},
    {"field", Takes::scan, "X", "Physics", "Magnetic field (0)", "heisenberg"},
    {"flavours", Takes::scan, "N", "Physics", "Number of flavours (4)", "flavours"},

    {"disorder", Takes::scan, "W", "Disorder", "Draw each mu from mu +- W", "hubbard, flavours"},
    {"dilution", Takes::scan, "P", "Disorder", "Remove each site with this probability"},
    {"link-dilution", Takes::scan, "P", "Disorder", "Remove each link with this probability"},
    {"realizations", Takes::one, "N", "Disorder", "Average over so many samples (1)"},

    {"method", Takes::one, "NAME", "Method",
     "auto (default), worm, bridge, reweight,\nmeron-worm, meron-sectors,\nbroken-bonds or exact"},
    {"time-steps", Takes::scan, "M", "Method", "Discrete time with steps of beta/M (continuous)"},
    {"max-merons", Takes::one, "N|all", "Method", "Cap of the meron sectors (2)"},
    {"meron-weight", Takes::one, "P", "Method", "Weight of a meron (tuned)"},
    {"standard-hubbard", Takes::nothing, "", "Method", "Solve the standard model, if exact",
     "hubbard"},
    {"measure", Takes::list, "NAME", "Method",
     "More observables: pair_correlation,\npair_time_correlation, density_correlation,\n"
     "spin_correlation, local_density, specific_heat,\ncompressibility, "
     "staggered_structure_factor"},
    {"time-intervals", Takes::one, "N", "Method", "Steps in pair_time_correlation (32)"},

    {"sweeps", Takes::one, "N", "Run",
     "Measured sweeps per chain (750 to 10000 by size,\nor no limit with one of the next two)"},
    {"target-error", Takes::list, "NAME=X", "Run",
     "Run until this observable has the relative error X"},
    {"max-time", Takes::one, "TIME", "Run", "Stop after 90, 15m, 12h, 1:30:00 or 1-00:00:00"},
    {"warmup", Takes::one, "N", "Run", "Sweeps before the first measurement (by size)"},
    {"chains", Takes::one, "N", "Run", "Independent chains per point (4)"},
    {"seed", Takes::one, "N", "Run", "Seed of the chains and of the disorder (1)"},
    {"threads", Takes::one, "N", "Run", "Threads (all cores; 1 per rank under MPI)"},
    {"checkpoint", Takes::one, "DIR", "Run", "Save there, and carry on from there"},
    {"checkpoint-interval", Takes::one, "TIME", "Run", "Time between saves (60)"},
    {"max-memory", Takes::one, "BYTES", "Run", "Limit per chain (8GB)"},
    {"max-total-memory", Takes::one, "BYTES", "Run", "Limit per process (its share of the node)"},

    {"json", Takes::nothing, "", "Files", "Print JSON in place of the table"},
    {"output", Takes::one, "FILE", "Files", "Write the result as JSON"},
    {"csv", Takes::one, "FILE", "Files", "Write the result as CSV"},
    {"bins", Takes::one, "FILE", "Files", "Write the bins as CSV"},
    {"config", Takes::one, "FILE", "Files", "Read options from TOML; the command line wins"},
});

inline const Option* find_option(std::string_view name) {
  for (const Option& option : all_options) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

}  // namespace driver
