#include "lattices.hpp"

#include <array>
#include <string>
#include <vector>

#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/run/describe.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

void refuse_any(const Arguments& arguments, std::initializer_list<std::string_view> options,
                std::string_view lattice) {
  for (const std::string_view option : options) {
    if (const auto value = arguments.text(option)) {
      refuse(option, " = ", *value, " does not apply to ", lattice, "; leave it out");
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
  for (const meron::Link& link : graph.links()) {
    lines.push_back(concat(link.a, " ", link.b, " ", link.coupling, " ", link.sign));
    for (std::size_t axis = 0; axis < axes; ++axis)
      lines.back() += concat(" ", int{link.crossing[axis]});
  }
  return lines;
}

DescribedLattice listed_lattice(const Arguments& arguments) {
  refuse_any(arguments, {"lattice", "boundary", "pi-flux", "interlayer"}, "a list of links");
  std::string lines;
  for (const std::string& line : arguments.words("link-list")) lines += line + '\n';
  const auto path = arguments.text("links");
  DescribedLattice result{
      path ? meron::read_links(*path) : meron::detail::LinkReader::parse(lines, "link-list"), {}};
  result.notes.set("link_list", lines_of(result.lattice));
  return result;
}

std::vector<meron::Boundary> boundaries_of(const Arguments& arguments) {
  std::vector<meron::Boundary> boundaries;
  for (const std::string& word : arguments.items("boundary")) {
    boundaries.push_back(
        static_cast<meron::Boundary>(choose("boundary", word, meron::detail::boundary_names)));
  }
  if (boundaries.empty()) boundaries.push_back(meron::Boundary::periodic);
  return boundaries;
}

}  // namespace

DescribedLattice lattice_of(const Arguments& arguments) {
  if (arguments.has("links") || arguments.has("link-list")) return listed_lattice(arguments);
  const auto size = arguments.extents("size");
  if (!size) refuse("size is missing; give one such as --size 16x16, or a file with --links");
  const std::string name = arguments.text("lattice").value_or("hypercubic");
  choose("lattice", name, std::to_array<std::string_view>({"hypercubic", "honeycomb", "bilayer"}));

  meron::Parameters notes;
  if (name != "hypercubic") notes.set("lattice", name);
  if (name != "bilayer") refuse_any(arguments, {"interlayer"}, "lattice = " + name);
  if (name == "honeycomb") {
    refuse_any(arguments, {"pi-flux"}, "lattice = honeycomb");
    return {meron::Lattice<>(meron::honeycomb(*size, {boundaries_of(arguments)})), notes};
  }
  const bool pi_flux = arguments.flag("pi-flux");
  if (pi_flux) notes.set("pi_flux", true);
  const meron::Lattice<> layer = meron::hypercubic(*size, {boundaries_of(arguments), pi_flux});
  if (name == "hypercubic") return {layer, notes};
  const double interlayer = arguments.number("interlayer").value_or(1);
  notes.set("interlayer", interlayer);
  return {meron::bilayer(layer, interlayer), notes};
}

}  // namespace driver
