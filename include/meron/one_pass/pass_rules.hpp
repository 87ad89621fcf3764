/// @file
/// Tables with which a pass in time order places the bonds of any set without a branch.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

/// A link, or a site as a link to itself whose side b does nothing.
struct PassPlace {
  Site a = 0;
  Site b = 0;
  std::uint16_t table = 0;  ///< Its first row in PassRules.
  bool crosses = false;     ///< Link::crosses.
  /// Of the alias method: a draw of this place stands for `other` from `own_share` × 2⁻³² on.
  std::uint32_t own_share = 0;
  std::uint32_t other = 0;
};

/// The links of a graph, then its sites.
class PassPlaces {
 public:
  PassPlaces(const Graph& graph, const BondWeights& weights) {
    std::vector<double> rates;
    const auto add = [&](Site a, Site b, const KindWeights& table, double coupling, bool crosses) {
      std::size_t index = 0;
      while (index < tables_.size() && tables_[index] != &table) ++index;
      if (index == tables_.size()) tables_.push_back(&table);
      if (a != b) link_tables_ = tables_.size();
      places_.push_back({a, b, static_cast<std::uint16_t>(16 * index), crosses});
      rates.push_back(table.largest() * coupling);
      rate_ += rates.back();
      if (rates.back() > 0) drawn_ = static_cast<std::uint32_t>(places_.size());
    };
    std::uint32_t index = 0;
    for (const Link& link : graph.links()) {
      add(link.a, link.b, weights.of_link(index++), link.coupling, link.crosses());
    }
    for (Site site = 0; site < graph.sites(); ++site)
      add(site, site, weights.of_site(site), 1, false);
    places_.push_back({.table = static_cast<std::uint16_t>(16 * tables_.size())});
    pair_up(rates);
  }

  [[nodiscard]] const PassPlace* data() const { return places_.data(); }
  /// A last place, at which no bond fits.
  [[nodiscard]] std::uint32_t nowhere() const {
    return static_cast<std::uint32_t>(places_.size() - 1);
  }
  /// Of the candidates for bonds on all places together.
  [[nodiscard]] double rate() const { return rate_; }
  /// Those of links come first.
  [[nodiscard]] const std::vector<const KindWeights*>& tables() const { return tables_; }
  [[nodiscard]] std::size_t link_tables() const { return link_tables_; }

  /// A place, by its rate, and a uniform number: the leading digits of x × places, and the next.
  [[nodiscard, gnu::always_inline]] std::array<std::uint32_t, 2> draw(Random& random) const {
    const std::uint64_t x = random.bits();
    const std::uint64_t product = ((x >> 32) * drawn_) + (((x & 0xffffffff) * drawn_) >> 32);
    const auto place = static_cast<std::uint32_t>(product >> 32);
    const auto u = static_cast<std::uint32_t>(product);
    if (!has_aliases_) return {place, u};
    const bool own = random.bits() >> 32 < places_[place].own_share;
    return {select(own, place, places_[place].other), u};
  }

 private:
  /// Walker's alias method: each place below the mean rate is filled up from one above it.
  void pair_up(std::vector<double>& rates) {
    for (std::uint32_t place = 0; place < drawn_; ++place) has_aliases_ |= rates[place] != rates[0];
    std::vector<std::uint32_t> low;
    std::vector<std::uint32_t> high;
    for (std::uint32_t place = 0; place < drawn_; ++place) {
      places_[place].other = place;
      rates[place] *= drawn_ / rate_;
      (rates[place] < 1 ? low : high).push_back(place);
    }
    while (!low.empty() && !high.empty()) {
      const std::uint32_t place = low.back();
      const std::uint32_t other = high.back();
      low.pop_back();
      places_[place].own_share = static_cast<std::uint32_t>(rates[place] * 0x1p32);
      places_[place].other = other;
      rates[other] = (rates[other] + rates[place]) - 1;
      if (rates[other] >= 1) continue;
      high.pop_back();
      low.push_back(other);
    }
  }

  std::vector<PassPlace> places_;
  std::vector<const KindWeights*> tables_;
  std::size_t link_tables_ = 0;
  std::uint32_t drawn_ = 0;  // no place beyond has a rate
  double rate_ = 0;
  bool has_aliases_ = false;
};

/// What one kind of bond does to the pieces of cluster that come up to it.
struct PassRule {
  static constexpr std::uint8_t no_kind = max_bond_kinds;

  /// Masks that put the PassLeg above a site together from the legs below and a new piece.
  struct Above {
    std::uint32_t of_a;
    std::uint32_t of_b;
    std::uint32_t of_new = 0;
    std::uint32_t change = 0;  ///< 1 if its occupation changes.
  };

  std::uint32_t limit = ~std::uint32_t{0};  ///< A higher random number takes the next rule.
  std::array<Above, 2> above{{{~0U, 0}, {0, ~0U}}};
  std::uint8_t new_pieces = 0;    ///< Times 4.
  std::uint8_t second_piece = 0;  ///< 4 if b gets the second of them.
  std::uint8_t kind = no_kind;
  std::uint8_t joins = 0;  ///< 1 if it ties the two lower legs.
  std::uint8_t kept = 0;   ///< 1 if the pass must remember it.
};

/// For each table of PassPlaces a row per case: the lower occupations n_a + 2 n_b, plus 4 times the
/// same for their changes. A row lists the kinds that fit, and last "none" if nothing changes.
class PassRules {
 public:
  enum class Keep : std::uint8_t {
    needed,  ///< A frozen bond, which no flip can turn into a change, is used and forgotten.
    all,
    cut,  ///< All, and a bond that ties four legs ties none.
  };

  PassRules(const BondKinds& kinds, const PassPlaces& places, Keep keep) {
    const auto& tables = places.tables();
    for (const KindWeights* table : tables) width_ = std::max(width_, table->entries().size() + 1);
    rules_.resize(16 * (tables.size() + 1) * width_);
    for (std::size_t row = 0; row < 16 * tables.size(); ++row) {
      const KindWeights& table = *tables[row / 16];
      const bool on_site = row / 16 >= places.link_tables();
      const auto lower = static_cast<unsigned>(row) & (on_site ? 1U : 3U);
      const Legs legs{lower, lower ^ static_cast<unsigned>((row / 4) & 3)};
      double total = 0;
      for (const auto& entry : table.entries()) {
        if (kinds[entry.kind].fits(legs.bits())) total += entry.weight;
      }
      if (legs.diagonal()) total = table.largest();
      PassRule* rule = &rules_[row * width_];
      double sum = 0;
      for (const auto& entry : table.entries()) {
        if (!kinds[entry.kind].fits(legs.bits())) continue;
        *rule = rule_of(kinds[entry.kind], on_site, keep, legs.lower ^ legs.upper);
        rule->kind = static_cast<std::uint8_t>(entry.kind);
        sum += entry.weight;
        if (sum < total) rule->limit = static_cast<std::uint32_t>(sum / total * 0x1p32);
        ++rule;
      }
    }
  }

  /// `u` is uniform.
  [[nodiscard]] const PassRule& draw(unsigned row, std::uint32_t u) const {
    const PassRule* rule = rules_.data() + (row * width_);
    rule += static_cast<int>(u > rule->limit);
    while (u > rule->limit) ++rule;
    return *rule;
  }

 private:
  static PassRule rule_of(const BondKind& kind, bool on_site, Keep keep, unsigned changes) {
    std::array<unsigned, 4> groups{1, 2, 4, 8};
    if (on_site) {
      groups[1] = groups[3] = 0b1010;
    } else if (keep != Keep::cut || kind.group[0] != 15) {
      std::ranges::copy(kind.group, groups.begin());
    }
    PassRule rule{.joins = static_cast<std::uint8_t>((groups[0] >> 1) & 1)};
    bool idle = changes == 0;
    for (unsigned side = 0; side < 2; ++side) {
      const unsigned group = groups[2 + side];
      const unsigned source =
          ((group >> side) & 1) != 0 ? side : static_cast<unsigned>(std::countr_zero(group));
      const auto mask = [&](unsigned from) {
        return (source == from ? ~3U : 0) | (side == from ? 3 : 0);
      };
      rule.above[side] = {mask(0), mask(1), source >= 2 ? ~0U : 0, (changes >> side) & 1};
      if (source == 3) rule.second_piece = rule.new_pieces;
      if (source == 2 + side) rule.new_pieces += 4;
      idle = idle && source == side;
    }
    rule.kept = idle && keep == Keep::needed ? 0 : 1;
    return rule;
  }

  std::size_t width_ = 1;
  std::vector<PassRule> rules_;
};

}  // namespace meron::detail
