/// @file
/// The odds of a directed loop's moves; directed_loop.hpp derives them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "meron/support/compact_table.hpp"
#include "meron/support/numbering.hpp"
#include "meron/updates/funnel.hpp"
#include "meron/updates/vertical_bonds.hpp"

namespace meron::detail {

/// How a head leaves a vertex: along the broken site, or along the other one.
enum class Exit : std::uint8_t { with_field, against_field, across, removing };

class DirectedLoopRates {
 public:
  CompactTable field;  ///< Per site, μ_i per tick.
  Funnel funnel;

  DirectedLoopRates(const Worldlines& lines, const BondKinds& kinds, std::span<const double> mu,
                    const VerticalBonds& vertical)
      : funnel(lines.graph()) {
    const Graph& graph = lines.graph();
    std::vector<double> fields(mu.begin(), mu.end());
    for (double& value : fields) value *= lines.time().tick_length();
    field = CompactTable(std::move(fields));

    const LinkTable by_type = link_elements(kinds);
    Numbering known;
    for (const Link& link : graph.links()) {
      auto [opposite, alike, hop] = by_type[static_cast<unsigned>(link.type)];
      opposite += vertical.weight(link);
      alike += vertical.weight(link);
      for (const Site site : {link.a, link.b}) {
        const double events =
            std::abs(mu[site]) / static_cast<double>(graph.neighbours(site).size());
        const double j = link.coupling;
        const std::uint32_t table = known({j * opposite, j * alike, j * hop, events});
        if (table == tables_.size()) {
          tables_.push_back({odds({j * opposite, j * alike, j * hop}, events),
                             odds({j * alike, j * opposite, j * hop}, events)});
        }
        ends_.push_back((2 * table) + (mu[site] > 0 ? 1 : 0));
      }
    }
    if (std::ranges::adjacent_find(ends_, std::not_equal_to{}) == ends_.end()) mask_ = 0;
  }

  /// One end of a link: twice the number of its table, plus 1 if μ is positive there.
  [[nodiscard]] std::uint32_t end(std::uint32_t link, unsigned side) const {
    return ends_[((2 * link) + side) & mask_];
  }
  static bool favours_particles(std::uint32_t end) { return (end & 1) != 0; }

  /// The exit for some random `bits`, where the link is broken at this `end`. `alike` tells whether
  /// the exit with the field would leave the two sites with equal occupations.
  [[nodiscard, gnu::always_inline]] Exit exit(std::uint32_t end, bool alike, Exit entrance,
                                              std::uint64_t bits) const {
    const Table& table = tables_[end / 2];
    const Thresholds& limits = table[alike ? 1 : 0][static_cast<unsigned>(entrance)];
    const std::uint64_t u = bits >> (64 - precision);
    return static_cast<Exit>(unsigned{u >= limits[0]} + unsigned{u >= limits[1]} +
                             unsigned{u >= limits[2]});
  }

 private:
  static constexpr int precision = 53;

  /// The W of the first three exits.
  using Elements = std::array<double, 3>;
  using Thresholds = std::array<std::uint64_t, 3>;         // cumulated over the exits
  using Table = std::array<std::array<Thresholds, 3>, 2>;  // by `alike`, then by the entrance

  static std::array<Thresholds, 3> odds(Elements weights, double events) {
    weights[0] += events;
    std::array<Thresholds, 3> result{};
    for (std::size_t from = 0; from < 3; ++from) {
      std::array<double, 3> chances{};
      chances[from] = 1;
      for (std::size_t to = 0; to < 3; ++to) {
        if (to == from || weights[from] == 0) continue;
        const double flux = (weights[from] + weights[to] - weights[3 - from - to]) / 2;
        chances[to] = std::clamp(flux, 0.0, std::min(weights[from], weights[to])) / weights[from];
        chances[from] -= chances[to];
      }
      // Rounding must not open an exit that has no weight.
      if (chances[from] < 1e-15) chances[from] = 0;
      const double removing = from == 0 || events == 0 ? 0 : chances[0] * (events / weights[0]);
      chances[0] -= removing;
      const double total = chances[0] + chances[1] + chances[2] + removing;
      double sum = 0;
      for (std::size_t to = 0; to < 3; ++to) {
        sum += chances[to];
        result[from][to] = static_cast<std::uint64_t>(std::ldexp(sum / total, precision));
      }
    }
    return result;
  }

  std::vector<Table> tables_;
  std::vector<std::uint32_t> ends_;
  std::uint32_t mask_ = ~std::uint32_t{0};
};

}  // namespace meron::detail
