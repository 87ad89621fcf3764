/// @file
/// Signs ±1 of the sites that make all off-diagonal elements of H negative, or why there are none.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "meron/lattice/colouring.hpp"
#include "meron/terms/term_parts.hpp"

namespace meron::detail {

struct SiteSigns {
  std::vector<std::uint8_t> turned{};  ///< 1 for the sign -1.
  std::string obstacle{};              ///< If there are none.
};

/// A positive element wants opposite signs at its two ends. Fields join their sites to one more.
class SignWishes {
 public:
  explicit SignWishes(Site sites) : neighbours_(sites + 1) {}

  void add(Site a, Site b, double element) {
    if (element == 0) return;
    const auto link = static_cast<std::uint32_t>(positive_.size());
    neighbours_[a].push_back({b, link});
    neighbours_[b].push_back({a, link});
    positive_.push_back(element > 0 ? 1 : 0);
  }

  [[nodiscard]] Colouring colouring() const {
    return two_colour(*this, [](std::uint8_t positive) { return positive != 0; });
  }

  [[nodiscard]] Site sites() const { return static_cast<Site>(neighbours_.size()); }
  [[nodiscard]] std::span<const Neighbour> neighbours(Site site) const { return neighbours_[site]; }
  [[nodiscard]] std::span<const std::uint8_t> links() const { return positive_; }

 private:
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<std::uint8_t> positive_;
};

inline constexpr const char* small_lattice_remedy = "or use method = exact on a small lattice";

/// `pair_sign` = -1 turns all spins by π/2 about z. `fields` has the amplitude of σˣ on each site.
inline SiteSigns site_signs_for(const PartsOfTerms& parts, const Graph& graph,
                                std::span<const double> fields, int pair_sign) {
  const std::string start = "the terms have a sign problem: ";
  SignWishes wishes(graph.sites());
  for (const Link& link : graph.links()) {
    if (link.coupling == 0) continue;
    const TermParts& h = parts.of_link(link.type);
    const double hop = h.hop * link.sign;
    const double pair = h.pair * pair_sign;
    wishes.add(link.a, link.b, hop != 0 ? hop : pair);
    if (hop == 0 || pair == 0 || (hop > 0) == (pair > 0)) continue;
    return {.obstacle = concat(
                start, "on link ", link.a, " - ", link.b, " the coupling ",
                parts.flips() ? "along the transverse field is weaker than that across it in the "
                                "x-y plane; rename the axes so that the field lies along z"
                              : "is strongest along another axis of the x-y plane than on other "
                                "links; rename the axes so that one of the two is z",
                link.sign < 0 ? ", take the hopping sign +1, " : ", ", small_lattice_remedy)};
  }
  Colouring found = wishes.colouring();
  if (!found.cycle.empty()) {
    return {.obstacle = concat(
                start, cycle_text(found.cycle), " is frustrated, since an odd number of its links ",
                "have a positive coupling in the x-y plane, or a positive hopping; change that ",
                "sign, the lattice or its boundary, ", small_lattice_remedy)};
  }
  const Site outside = graph.sites();
  for (Site site = 0; site < outside; ++site) wishes.add(site, outside, fields[site]);
  if (parts.flips()) found = wishes.colouring();
  if (found.cycle.empty()) {
    found.colours.pop_back();
    return {.turned = std::move(found.colours)};
  }
  std::vector<Site>& cycle = found.cycle;
  const auto place = std::ranges::find(cycle, outside);
  std::rotate(cycle.begin(), place + 1, cycle.end());
  return {.obstacle =
              concat(start, "the transverse field on the sites ", cycle.front(), " and ",
                     cycle[cycle.size() - 2], " opposes their coupling in the x-y plane; ",
                     "rename the axes so that the field lies along z, ", small_lattice_remedy)};
}

/// Any phases that cure the signs are these signs times a common rotation about z. A transverse
/// field fixes that rotation, and without one it can only change the sign of all pair terms.
inline SiteSigns find_site_signs(const PartsOfTerms& parts, const Graph& graph,
                                 std::span<const double> fields) {
  // The rotation that suits the first link with both terms, so that a refusal has the true cause.
  int pair_sign = 0;
  for (const Link& link : graph.links()) {
    const TermParts& h = parts.of_link(link.type);
    if (pair_sign != 0 || link.coupling == 0 || h.hop == 0 || h.pair == 0) continue;
    pair_sign = (h.hop * link.sign > 0) == (h.pair > 0) ? 1 : -1;
  }
  if (parts.flips()) pair_sign = 1;
  if (pair_sign != 0) return site_signs_for(parts, graph, fields, pair_sign);
  SiteSigns first = site_signs_for(parts, graph, fields, 1);
  if (first.obstacle.empty()) return first;
  const SiteSigns second = site_signs_for(parts, graph, fields, -1);
  return second.obstacle.empty() ? second : first;
}

}  // namespace meron::detail
