// The list of options, which the command line and the configuration file share.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace driver {

inline constexpr auto model_names = std::to_array<std::string_view>(
    {"hubbard", "spinless", "heisenberg", "flavours", "xxz", "ising", "custom"});
inline constexpr std::string_view with_mu = "hubbard, flavours, custom";
// The placeholder of options whose values are wave vectors, with commas between the components.
inline constexpr std::string_view wave_list = "K,K K,K";

enum class Takes : std::uint8_t {
  nothing,  // a flag
  one,
  list,  // several values, which belong together
  scan,  // several values, each of which makes points of its own
};

// What an option means to the fits and the plots of a result.
enum class Role : std::uint8_t {
  physics,
  sampler,  // changes no value, but samplers may be compared
  control,  // changes the precision, the cost or the tables, and never tells points apart
};

struct Option {
  std::string_view name;
  Takes takes;
  std::string_view value;  // its placeholder in --help
  std::string_view group;
  std::string_view help;
  std::string_view models{};  // those that have it; empty for all
  Role role = group == "Run" ? Role::control : Role::physics;

  [[nodiscard]] bool suits(std::string_view model) const {
    return models.empty() || models.find(model) != std::string_view::npos;
  }
  // Whether it is a number of some models. A model file may then have a parameter of this name.
  [[nodiscard]] bool is_coupling() const {
    return group == "Physics" && takes == Takes::scan && !models.empty();
  }
};

// Among the scanned options, later ones vary faster.
inline constexpr auto all_options = std::to_array<Option>({
    {"size", Takes::scan, "16x16", "Lattice", "Extents in unit cells, with x fastest"},
    {"lattice", Takes::one, "NAME", "Lattice",
     "hypercubic (default), chain, square, cubic,\nbilayer, honeycomb, lieb, triangular or kagome"},
    {"boundary", Takes::list, "NAME", "Lattice",
     "periodic (default), antiperiodic or open, per axis"},
    {"pi-flux", Takes::nothing, "", "Lattice", "Flux pi through each plaquette"},
    {"couplings", Takes::list, "J,J,...", "Lattice", "Coupling along each axis (1)"},
    {"dimer-coupling", Takes::scan, "J", "Lattice", "Coupling of columnar dimers along x"},
    {"interlayer", Takes::scan, "J", "Lattice", "Coupling between the layers of a bilayer (1)"},
    {"links", Takes::one, "FILE", "Lattice", "Any graph: 'a b [coupling]' per line"},
    {"link-list", Takes::list, "LINE", "Lattice", "The lines of such a file, given in place"},
    {"links-format", Takes::one, "NAME", "Lattice",
     "auto (default), list, both-directions,\nmatrix or neighbours"},
    {"first-site", Takes::one, "0|1", "Lattice", "Number of the first site in files (0)"},

    {"model-file", Takes::one, "FILE", "Physics", "The model in TOML, or its content in JSON",
     "custom"},
    {"set", Takes::list, "NAME=X ...", "Physics", "Set or scan a parameter of the model"},
    {"beta", Takes::scan, "X", "Physics", "Inverse temperature, or a form like L, 2L or L/2"},
    {"temperature", Takes::scan, "X", "Physics", "Temperature, in place of --beta"},
    {"mu", Takes::scan, "X", "Physics", "Chemical potential (0)", with_mu},
    {"density", Takes::scan, "X", "Physics", "Particles per site, in place of --mu", with_mu},
    {"site-mu", Takes::list, "X,X,...", "Physics", "One mu per site, or the text of a file",
     with_mu},
    {"site-mu-file", Takes::one, "FILE", "Physics", "The same from a file", with_mu},
    {"site-mu-format", Takes::one, "NAME", "Physics", "auto (default), values, transposed or pairs",
     with_mu},
    {"U", Takes::scan, "X", "Physics", "On-site interaction (0)", "hubbard, custom"},
    {"V", Takes::scan, "X", "Physics", "Neighbour repulsion, at least 2 (2)", "spinless"},
    {"field", Takes::scan, "X", "Physics", "Field (0)", "hubbard, heisenberg, xxz, ising, custom"},
    {"Jxy", Takes::scan, "X", "Physics", "Coupling in the x-y plane (1)", "xxz"},
    {"Jz", Takes::scan, "X", "Physics", "Coupling along z (1)", "xxz"},
    {"J", Takes::scan, "X", "Physics", "Ferromagnetic coupling (1)", "ising"},
    {"transverse-field", Takes::scan, "X", "Physics", "Field along x (1)", "ising"},
    {"flavours", Takes::scan, "N", "Physics", "Number of flavours (4)", "flavours"},

    {"disorder", Takes::scan, "W", "Disorder", "Draw each mu from mu +- W", with_mu},
    {"dilution", Takes::scan, "P", "Disorder", "Remove each site with this probability"},
    {"link-dilution", Takes::scan, "P", "Disorder", "Remove each link with this probability"},
    {"realizations", Takes::one, "N", "Disorder", "Average over so many samples (1)", "",
     Role::control},

    {"method", Takes::one, "NAME", "Method", "By default auto. One of:", "", Role::sampler},
    {"time-steps", Takes::scan, "M", "Method", "Discrete time with steps of beta/M (continuous)"},
    {"max-merons", Takes::one, "N|all", "Method", "Cap of the meron sectors (2)", "",
     Role::sampler},
    {"meron-weight", Takes::one, "P", "Method", "Weight of a meron (tuned)", "", Role::sampler},
    {"standard-hubbard", Takes::nothing, "", "Method", "Solve the standard model, if exact",
     "hubbard"},
    {"measure", Takes::list, "NAME", "Method", "More observables, from:", "", Role::control},
    {"order", Takes::list, "ORDER", "Method",
     "Of binder_ratio, correlation_length and\norder_parameter: staggered, uniform, a wave vector\n"
     "such as pi,0, a weight per site, or a file of those"},
    {"order-of", Takes::one, "NAME", "Method", "density (default) or spin"},
    {"table-bins", Takes::nothing, "", "Method", "Keep the bins of the tables at equal times too",
     "", Role::control},
    {"region", Takes::list, "SITES", "Method",
     "Of renyi_entropy: sites such as 0,1,2 or 0:7,\na box of cells such as 4x4, half or all"},
    {"renyi-nodes", Takes::one, "N", "Method", "Nodes of its quadrature (12)", "", Role::control},
    {"time-intervals", Takes::one, "N", "Method", "Steps of the tables in imaginary time", "",
     Role::control},
    {"green-range", Takes::one, "N", "Method", "Reach of the Green function in cells (5 in 2D)", "",
     Role::control},
    {"wave-vectors", Takes::list, wave_list, "Method",
     "Those of the Green function, as in 0,0 pi/2,pi", "", Role::control},
    {"wave-path", Takes::list, wave_list, "Method", "Or all on the lines between these corners", "",
     Role::control},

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

// Whether a value of --model-file, or the text of that file, is a JSON object.
inline bool is_model_content(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first != std::string_view::npos && text[first] == '{' &&
         text[text.find_last_not_of(blanks)] == '}';
}

inline const Option* find_option(std::string_view name) {
  for (const Option& option : all_options) {
    if (option.name == name) return &option;
  }
  return nullptr;
}

}  // namespace driver
