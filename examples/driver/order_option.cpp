#include "order_option.hpp"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "meron/lattice/site_file.hpp"
#include "meron/support/text_file.hpp"

namespace driver {
namespace {

bool is_order_name(std::string_view word) { return word == "staggered" || word == "uniform"; }

}  // namespace

void read_order_file(Arguments& arguments) {
  const Arguments::Words words = arguments.words("order");
  if (words.size() != 1 || is_order_name(words[0])) return;
  const auto is_angle = [](const std::string& item) { return angle_in(item).has_value(); };
  std::error_code unseen;
  if (std::ranges::all_of(arguments.items("order"), is_angle) ||
      !std::filesystem::exists(words[0], unseen)) {
    return;
  }
  arguments.set("order", {meron::input::read_text_file(words[0]) + '\n'});
  arguments.set("path of order", words);
}

std::optional<meron::OrderPattern> order_of(const Arguments& arguments, DescribedLattice& lattice) {
  const std::string first = arguments.text("order").value_or("");
  if (first.empty()) return std::nullopt;
  if (is_order_name(first) && arguments.words("order").size() == 1) {
    return meron::OrderPattern::named(first);
  }
  if (first.find('\n') != std::string::npos) {
    const meron::SiteFile file = meron::parse_site_file(
        first, arguments.text("path of order").value_or("order"), lattice.lattice,
        {.first_site = first_site_of(arguments), .labels = lattice.labels});
    std::vector<std::string>& warnings = lattice.remarks.warnings;
    warnings.insert(warnings.end(), file.warnings.begin(), file.warnings.end());
    lattice.notes.set("order", file.values);
    return meron::OrderPattern::weighted(file.values);
  }
  std::vector<double> values;
  for (const std::string& item : arguments.items("order")) {
    const std::optional<double> value = angle_in(item);
    if (!value) {
      meron::input::refuse(
          "order = ", meron::input::excerpt(item), " is unknown; give staggered, ",
          "uniform, a wave vector such as pi,0, a weight for each site, or a file ", "of those");
    }
    values.push_back(*value);
  }
  lattice.notes.set("order", values);
  const std::size_t axes = lattice.lattice.geometry().extents.size();
  if (values.size() == axes) return meron::OrderPattern::wave(values);
  if (axes > 0 && values.size() != lattice.lattice.sites()) {
    meron::input::refuse("order has ", values.size(), " values; give a phase for each of the ",
                         axes, " axes, or a weight for each of the ", lattice.lattice.sites(),
                         " sites");
  }
  return meron::OrderPattern::weighted(values);
}

}  // namespace driver
