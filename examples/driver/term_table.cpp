#include "term_table.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace driver {
namespace {

struct GivenMatrix {
  std::vector<std::vector<double>> elements;

  [[nodiscard]] std::size_t rows() const { return elements.size(); }
  [[nodiscard]] std::size_t cols() const { return elements.size(); }
  double operator()(int row, int column) const {
    return elements[static_cast<std::size_t>(row)][static_cast<std::size_t>(column)];
  }
};

meron::Terms term_of_matrix(const TomlEntry& entry, bool of_link) {
  const std::size_t size = of_link ? 4 : 2;
  const std::string remedy =
      meron::input::concat("give ", size, " rows of ", size, " real numbers, or operators such as ",
                           of_link ? R"("Sz Sz")" : R"("Sz")");
  const std::vector<TomlEntry> rows = entry.items(remedy);
  if (rows.size() != size) entry.refuse("has ", rows.size(), " rows; ", remedy);
  GivenMatrix matrix;
  for (const TomlEntry& row : rows) {
    const std::vector<TomlEntry> items = row.items(remedy);
    if (items.size() != size) row.refuse("has ", items.size(), " values; ", remedy);
    matrix.elements.emplace_back();
    for (const TomlEntry& item : items) matrix.elements.back().push_back(item.number());
  }
  return meron::Terms::of_matrix(matrix, of_link);
}

meron::Terms term_of_operators(const TomlEntry& entry, bool of_link) {
  const std::string text = entry.text();
  std::vector<std::string_view> words = meron::input::split(text, " \t");
  std::erase(words, "");
  if (words.size() != (of_link ? 2 : 1)) {
    entry.refuse(of_link ? R"(needs one operator for each of two sites; write it like "Sz Sz")"
                         : R"(needs one operator; write it like "Sz", or give link for two sites)");
  }
  std::vector<std::string_view> names;
  names.reserve(meron::terms::site_operators.size());
  for (const meron::SiteOperator& known : meron::terms::site_operators) names.push_back(known.name);
  const auto named = [&](std::string_view word) {
    return meron::terms::site_operators.at(choose(entry.line() + ": the operator", word, names));
  };
  const meron::SiteOperator first = named(words[0]);
  return of_link ? meron::Terms::link(first, named(words[1])) : meron::Terms::site(first);
}

}  // namespace

meron::Terms term_of(const TomlEntry& table, bool fermionic) {
  const auto link = table.find("link");
  const auto site = table.find("site");
  if (link && site) site->refuse("and link are both given; start another [[term]] for one of them");
  if (!link && !site) {
    meron::input::refuse(table.line(),
                         R"(: a term needs a line like link = "Sz Sz" or site = "X")");
  }
  const TomlEntry& entry = link ? *link : *site;
  meron::Terms term = entry.node().is_string() ? term_of_operators(entry, link.has_value())
                                               : term_of_matrix(entry, link.has_value());
  if (fermionic && !term.spin_flip().empty()) {
    entry.refuse(R"(flips a spin; write fermions with c+, c, n and nu, or statistics = "boson")");
  }
  if (const auto coefficient = table.find("coefficient")) term = coefficient->number() * term;
  if (const auto adjoint = table.find("plus_hc")) {
    if (!adjoint->node().is_boolean()) adjoint->refuse("is a switch; write true or false");
    if (adjoint->node().value_or(false)) term = meron::terms::plus_hc(term);
  }
  if (const auto type = table.find("link_type")) {
    if (site) type->refuse("has no use on a term of sites; leave it out");
    term = term.of_type(type->whole_number(0, meron::max_link_types - 1));
  }
  if (const auto place = table.find("place")) {
    if (link) place->refuse("has no use on a term of links; leave it out");
    constexpr auto places = std::to_array<std::string_view>({"even_site", "odd_site", "site"});
    const std::size_t side = place->choice(places);
    if (side < 2) term = term.on_sublattice(static_cast<int>(side));
  }
  return term;
}

}  // namespace driver
