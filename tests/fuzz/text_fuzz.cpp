// A libFuzzer target for the readers of numbers, links and values per site. Any bytes must give a
// sound result, or an InputError with a short message.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_file.hpp"
#include "meron/lattice/site_file.hpp"
#include "meron/lattice/summary.hpp"

namespace text_fuzz {

void require(bool condition) {
  if (!condition) std::abort();
}

void require_short(std::string_view message) {
  require(!message.empty() && message.size() < 1000 && message.find('\n') == std::string::npos);
}

void read_number(const std::string& text) {
  const double value = meron::input::parse_number(text, "x");
  require(meron::input::number_in(meron::input::concat(value)) == value);
}

// A site such as 9e6 is valid, but its lattice takes a second to build.
bool names_a_high_site(const std::string& text) {
  return std::ranges::any_of(meron::input::split(text, " \t\n,;{\xc2\xa0#"),
                             [](std::string_view word) {
                               const double value = meron::detail::number_in_file(word).value_or(0);
                               return value > 1000 && value <= meron::max_lattice_size;
                             });
}

void read_links(const std::string& text, unsigned choice) {
  if (names_a_high_site(text)) return;
  const meron::LinkFile file = meron::parse_link_file(
      text, "f", {static_cast<meron::LinkFormat>(choice / 2 % 5), static_cast<int>(choice % 2)});
  for (const std::string& warning : file.warnings) require_short(warning);
  require_short(meron::summary_of(file.lattice));
  for (const meron::Link& link : file.lattice.links()) {
    require(file.lattice.side(link.a) == 0 &&
            file.lattice.side(link.b) == unsigned{file.lattice.bipartite()});
  }
}

void read_sites(const std::string& text, unsigned choice) {
  static const auto lattice = meron::hypercubic({3, 2}, {{meron::Boundary::open}});
  const meron::SiteFile file = meron::parse_site_file(
      text, "f", lattice,
      {static_cast<meron::SiteFormat>(choice / 2 % 4), static_cast<int>(choice % 2)});
  for (const std::string& warning : file.warnings) require_short(warning);
  require(file.values.size() == lattice.sites());
  require(std::ranges::all_of(file.values, [](double value) { return std::isfinite(value); }));
}

}  // namespace text_fuzz

// The first byte chooses the reader and its options.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const unsigned reader = data[0] % 4U;
  const unsigned choice = data[0] / 4U;
  try {
    const std::string text = meron::detail::decode_text(std::string(data + 1, data + size), "f");
    if (reader == 0) text_fuzz::read_number(text);
    if (reader == 1) static_cast<void>(meron::detail::parse_numbers(text, "f"));
    if (reader == 2) text_fuzz::read_links(text, choice);
    if (reader == 3) text_fuzz::read_sites(text, choice);
  } catch (const meron::InputError& error) {
    text_fuzz::require_short(error.what());
  }
  return 0;
}
