#include "entropy_options.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "meron/entanglement.hpp"
#include "meron/support/text_words.hpp"

namespace driver {
namespace {

// Labels if the file of links has them, or else numbers and ranges first:last.
std::vector<meron::Site> listed_sites(const Arguments& arguments, const DescribedLattice& lattice) {
  std::vector<meron::Site> sites;
  if (!lattice.labels.empty()) {
    std::map<std::string, meron::Site> site_of;
    for (const std::string& label : lattice.labels) site_of.emplace(label, site_of.size());
    const Arguments::Words words = arguments.words("region");
    for (const std::string& label :
         site_of.contains(words.front()) ? words : arguments.items("region")) {
      if (!site_of.contains(label)) {
        meron::input::refuse("region = ", meron::input::excerpt(label),
                             " is no label of the links; give those of its sites, half or all");
      }
      sites.push_back(site_of.at(label));
    }
    return sites;
  }
  const auto first = static_cast<std::uint64_t>(first_site_of(arguments));
  const auto site = [&](std::string_view word) {
    Arguments one;
    one.set("region", {std::string(word)});
    const auto number = one.count("region", first, first + lattice.lattice.sites() - 1);
    return static_cast<meron::Site>(number.value_or(first) - first);
  };
  for (const std::string& item : arguments.items("region")) {
    const auto ends = meron::input::split(item, ":");
    if (ends.size() > 2 || item.find_first_not_of("0123456789:") != std::string::npos ||
        site(ends.front()) > site(ends.back())) {
      meron::input::refuse("region = ", meron::input::excerpt(item), " is not understood; give ",
                           "sites such as 0,1,2 or 0:7, a box of cells such as 4x4, half or all");
    }
    if (sites.size() > lattice.lattice.sites()) break;  // One is there twice.
    const meron::Site last = site(ends.back());
    for (meron::Site next = site(ends.front()); next <= last; ++next) sites.push_back(next);
  }
  return sites;
}

meron::Region region_of(const Arguments& arguments, const DescribedLattice& lattice,
                        Problem& problem) {
  const std::string word = arguments.text("region").value_or("");
  if (arguments.words("region").size() == 1 && std::ranges::count(lattice.labels, word) == 0) {
    problem.notes.set("region", word);
    if (word == "half") return meron::Region::half();
    if (word == "all") return meron::Region::all();
    const bool is_box =
        word.find_first_of("xX") != std::string::npos || word.find("×") != std::string::npos;
    if (is_box && word.find_first_of("0123456789") == 0) {
      const std::vector<int> cells = arguments.extents("region").value_or(std::vector<int>{});
      problem.notes.set("region", meron::detail::size_text(cells));
      return meron::Region::box(cells);
    }
  }
  if (problem.disorder.dilution != 0) {
    meron::input::refuse("dilution = ", problem.disorder.dilution, " renumbers the sites, so a ",
                         "list of them is no region; give half, all or a box of cells");
  }
  const std::vector<meron::Site> sites =
      meron::Region(listed_sites(arguments, lattice)).sites(lattice.lattice);
  problem.notes.set("region", std::vector<int>(sites.begin(), sites.end()));
  return sites;
}

}  // namespace

void add_entropy(const Arguments& arguments, const DescribedLattice& lattice, Problem& problem) {
  const std::string key(meron::RenyiEntropy::key);
  if (std::ranges::none_of(arguments.items("measure"), [&](const std::string& name) {
        return meron::input::replace_all(name, "-", "_") == key;
      })) {
    for (const char* name : {"region", "renyi-nodes"}) {
      if (!arguments.has(name)) continue;
      meron::input::refuse(name, " = ", meron::input::clipped(arguments.text(name).value_or("")),
                           " has no use; add --measure ", key);
    }
    return;
  }
  if (!arguments.has("region")) {
    meron::input::refuse(key, " needs a region; add --region half, a box of cells such as 4x4, ",
                         "or sites such as 0,1,2");
  }
  std::vector<std::string> names;
  if (problem.notes.contains("measure")) {
    names = std::get<std::vector<std::string>>(problem.notes["measure"].value);
  }
  names.push_back(key);
  problem.notes.set("measure", names);
  const auto nodes = arguments.small_count("renyi-nodes", 1);
  problem.entropy = std::make_shared<const meron::RenyiEntropy>(
      region_of(arguments, lattice, problem), nodes.value_or(meron::RenyiEntropy::default_nodes));
  if (nodes) problem.notes.set("renyi_nodes", *nodes);
}

}  // namespace driver
