#include "lattices.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/lattice/planar.hpp"
#include "meron/lattice/summary.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr std::array<std::string_view, 3> names_by_axes{"chain", "square", "cubic"};

struct Planar {
  std::string_view name;
  meron::Lattice<2> (*build)(const std::vector<int>&, const meron::PlanarOptions&);
};
constexpr auto planar_lattices = std::to_array<Planar>({{"honeycomb", meron::honeycomb},
                                                        {"lieb", meron::lieb},
                                                        {"triangular", meron::triangular},
                                                        {"kagome", meron::kagome}});

void refuse_any(const Arguments& arguments, std::initializer_list<std::string_view> options,
                std::string_view lattice) {
  for (const std::string_view option : options) {
    if (const auto value = arguments.text(option)) {
      refuse(option, " = ", meron::input::clipped(*value), " does not apply to ", lattice,
             "; leave it out");
    }
  }
}

// The lines of a file of links, so that a result does not depend on that file.
std::vector<std::string> lines_of(const meron::Graph& graph) {
  std::vector<std::string> lines{concat("sites ", graph.sites())};
  std::size_t axes = 0;
  for (int axis = 0; axis < meron::max_axes; ++axis) {
    if (graph.closed(axis)) axes = static_cast<std::size_t>(axis) + 1;
  }
  const bool typed =
      std::ranges::any_of(graph.links(), [](const meron::Link& link) { return link.type != 0; });
  if (typed) {
    lines.emplace_back("a b coupling sign");
    for (std::size_t axis = 0; axis < axes; ++axis) lines.back() += concat(" crossing_", axis + 1);
    lines.back() += " type";
  }
  for (const meron::Link& link : graph.links()) {
    lines.push_back(concat(link.a, " ", link.b, " ", link.coupling, " ", link.sign));
    for (std::size_t axis = 0; axis < axes; ++axis)
      lines.back() += concat(" ", int{link.crossing[axis]});
    if (typed) lines.back() += concat(" ", link.type);
  }
  return lines;
}

DescribedLattice listed_lattice(const Arguments& arguments) {
  refuse_any(arguments,
             {"lattice", "boundary", "pi-flux", "interlayer", "couplings", "dimer-coupling"},
             "a list of links");
  constexpr auto formats = std::to_array<std::string_view>(
      {"auto", "list", "both-directions", "matrix", "neighbours"});  // as in meron::LinkFormat
  const meron::LinkFileOptions options{
      static_cast<meron::LinkFormat>(
          choose("links-format", arguments.text("links-format").value_or("auto"), formats)),
      first_site_of(arguments)};
  std::string lines;
  for (const std::string& line : arguments.words("link-list")) lines += line + '\n';
  const auto path = arguments.text("links");
  const meron::LabelledLinkFile file = meron::parse_labelled_link_file(
      path ? meron::input::read_text_file(*path) : lines, path.value_or("link-list"), options);
  DescribedLattice result{file.lattice, {}, {.warnings = file.warnings}, file.labels};
  result.notes.set("link_list", lines_of(result.lattice));
  result.remarks.summaries.push_back(
      concat(path.value_or("link-list"), ": ", meron::summary_of(result.lattice)));
  for (std::size_t k = 0; k < std::min<std::size_t>(file.labels.size(), 4); ++k) {
    result.remarks.summaries.back() +=
        concat(k == 0 ? "; sites in the order of appearance: " : ", ",
               k < 3 ? meron::input::clipped(file.labels[k]) : "...");
  }
  return result;
}

std::vector<meron::Boundary> boundaries_of(const Arguments& arguments) {
  std::vector<meron::Boundary> boundaries;
  for (const std::string& word : arguments.items("boundary")) {
    boundaries.push_back(
        static_cast<meron::Boundary>(choose("boundary", word, meron::boundary_names)));
  }
  if (boundaries.empty()) boundaries.push_back(meron::Boundary::periodic);
  return boundaries;
}

meron::Lattice<> hypercubic_of(const Arguments& arguments, const std::vector<int>& size,
                               meron::Parameters& notes) {
  const meron::HypercubicOptions options{.boundary = boundaries_of(arguments),
                                         .pi_flux = arguments.flag("pi-flux"),
                                         .couplings = arguments.numbers("couplings"),
                                         .dimer_coupling = arguments.number("dimer-coupling")};
  if (options.pi_flux) notes.set("pi_flux", true);
  if (!options.couplings.empty()) notes.set("couplings", options.couplings);
  if (options.dimer_coupling) notes.set("dimer_coupling", *options.dimer_coupling);
  return meron::hypercubic(size, options);
}

}  // namespace

std::optional<std::size_t> named_axes(const Arguments& arguments) {
  const auto name = std::ranges::find(names_by_axes, arguments.text("lattice").value_or(""));
  if (name == names_by_axes.end()) return std::nullopt;
  return static_cast<std::size_t>(name - names_by_axes.begin()) + 1;
}

std::optional<std::vector<int>> extents_of(const Arguments& arguments) {
  auto extents = arguments.extents("size");
  const auto axes = named_axes(arguments);
  if (!extents || !axes || extents->size() == *axes) return extents;
  if (extents->size() == 1) return std::vector<int>(*axes, extents->front());
  refuse("size = ", meron::input::clipped(arguments.text("size").value_or("")), " has ",
         extents->size(), " axes but lattice = ", names_by_axes.at(*axes - 1), " has ", *axes,
         "; give one extent for all axes or one for each, or leave out the lattice");
}

int first_site_of(const Arguments& arguments) {
  if (!arguments.has("links") && !arguments.has("link-list") && !arguments.has("site-mu-file") &&
      arguments.text("site-mu").value_or("").find('\n') == std::string::npos) {
    refuse_any(arguments, {"first-site"}, "a run without links or site-mu-file");
  }
  return static_cast<int>(arguments.count("first-site", 0, 1).value_or(0));
}

DescribedLattice lattice_of(const Arguments& arguments) {
  if (arguments.has("links") || arguments.has("link-list")) return listed_lattice(arguments);
  const auto size = extents_of(arguments);
  if (!size) refuse("size is missing; give one such as --size 16x16, or a file with --links");
  const std::string name = arguments.text("lattice").value_or("hypercubic");
  std::vector<std::string_view> names{"hypercubic", "chain", "square", "cubic", "bilayer"};
  for (const Planar& planar : planar_lattices) names.push_back(planar.name);
  choose("lattice", name, names);
  refuse_any(arguments, {"links-format"}, "lattice = " + name);

  meron::Parameters notes;
  if (name != "bilayer") refuse_any(arguments, {"interlayer"}, "lattice = " + name);
  for (const Planar& planar : planar_lattices) {
    if (name != planar.name) continue;
    refuse_any(arguments, {"pi-flux", "couplings", "dimer-coupling"}, "lattice = " + name);
    notes.set("lattice", name);
    return {meron::Lattice<>(planar.build(*size, {boundaries_of(arguments)})), notes};
  }
  if (name == "bilayer") notes.set("lattice", name);
  const meron::Lattice<> layer = hypercubic_of(arguments, *size, notes);
  if (name != "bilayer") return {layer, notes};
  const double interlayer = arguments.number("interlayer").value_or(1);
  notes.set("interlayer", interlayer);
  return {meron::bilayer(layer, interlayer), notes};
}

}  // namespace driver
