/// @file
/// From terms on one lattice to bonds, an on-site energy and the signs of the sites.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/description/description.hpp"
#include "meron/merons/bond_set_facts.hpp"
#include "meron/statistics/estimate.hpp"
#include "meron/terms/link_bonds.hpp"
#include "meron/terms/site_signs.hpp"

namespace meron::detail {

class Translator {
 public:
  /// `mu` has the chemical potential of each site. `parts` must outlive this.
  /// @throws InputError
  Translator(const PartsOfTerms& parts, bool fermionic, const Graph& graph, std::vector<double> mu)
      : parts_(&parts), mu_(std::move(mu)), found_{graph, graph} {
    for (const Link& link : graph.links()) links_.try_emplace(link.type, parts.of_link(link.type));
    check_places();
    gather_at_sites();
    // Particles that stay where they are have no statistics.
    fermionic_ = fermionic && parts.any([](const TermParts& h) { return h.hop != 0; });
    fermionic_ ? sign_fermions() : sign_bosons();
  }

  /// @throws InputError
  [[nodiscard]] Description description(std::string_view name) {
    std::vector<Bond> bonds;
    const double link_energy = add_link_bonds(bonds);
    const std::array<double, 2> constants = add_site_bonds(bonds);
    const BondList set(fermionic_, std::move(bonds), link_energy, constants[0]);
    const auto energy = [&](const SiteState& state) {
      const double constant = constants[graph().side(state.site)] - constants[0];
      return constant - (mu_[state.site] / 2) + (levels_[state.site] * state.nu());
    };
    Description made = description_of(name, set, 1, energy, graph());
    found_.summary = summary_of(set);
    made.translation = std::make_shared<const Translation>(std::move(found_));
    return made;
  }

 private:
  [[nodiscard]] const Graph& graph() const { return found_.written; }
  [[nodiscard]] double hop_of(const Link& link) const {
    return link.coupling * link.sign * parts_->of_link(link.type).hop;
  }

  void check_places() {
    if (parts_->of_site(0) != parts_->of_site(1)) {
      graph().require_bipartite("a term on the sites of one sublattice", "put it on all sites");
    }
    for (const auto& [type, h] : links_) {
      if (h.linear[0] == h.linear[1] && h.flip[0] == h.flip[1]) continue;
      graph().require_bipartite("a term that treats the two sites of a link differently",
                                "add its mirror image, with the two operators exchanged");
    }
    for (const auto& entry : parts_->all()) {
      if (entry.first < 0 || links_.contains(entry.first)) continue;
      found_.warnings.push_back(concat("a term acts nowhere: no link has its link_type = ",
                                       entry.first, "; types count from 0"));
    }
  }

  /// Per site, `start` plus the `member` of its own terms and of those of its links.
  [[nodiscard]] std::vector<double> site_sums(std::array<double, 2> TermParts::* member,
                                              std::vector<double> start) const {
    std::vector<double> sizes(start.size());
    const auto add = [&](Site site, double term) {
      start[site] += term;
      sizes[site] += std::abs(term);
    };
    for (const Link& link : graph().links()) {
      const std::array<double, 2>& ends = parts_->of_link(link.type).*member;
      add(link.a, link.coupling * ends[0]);
      add(link.b, link.coupling * ends[1]);
    }
    for (Site site = 0; site < start.size(); ++site) {
      add(site, (parts_->of_site(graph().side(site)).*member)[0]);
      if (std::abs(start[site]) <= term_noise * sizes[site]) start[site] = 0;
    }
    return start;
  }

  /// A bond of sites has one weight per sublattice. A transverse field that varies more than that,
  /// as at an open edge, stays on the links that it came from.
  void gather_at_sites() {
    std::vector<double> chemical = mu_;
    for (double& level : chemical) level = -level;
    levels_ = site_sums(&TermParts::linear, std::move(chemical));
    fields_ = site_sums(&TermParts::flip, std::vector<double>(graph().sites()));
    std::array<std::optional<double>, 2> first;
    for (Site site = 0; site < graph().sites(); ++site) {
      std::optional<double>& field = first[graph().side(site)];
      field = field.value_or(fields_[site]);
      fields_vary_ |= std::abs(fields_[site] - *field) > term_noise * std::abs(*field);
    }
    for (const unsigned side : {0U, 1U}) {
      site_fields_[side] = fields_vary_ ? parts_->of_site(side).flip[0]
                                        : first[side].value_or(first[1 - side].value_or(0));
    }
    if (fields_vary_) return;
    for (auto& entry : links_) entry.second.flip = {};
  }

  template <class Sign>
  void set_hopping_signs(Sign sign_of) {
    const auto changes = [&](const Link& link) { return sign_of(link) != link.sign; };
    if (std::ranges::none_of(graph().links(), changes)) return;
    GraphDescription changed = graph().description();
    for (Link& link : changed.links) link.sign = sign_of(link);
    found_.graph = Graph(std::move(changed));
  }

  /// The sites where a part of a varying field has the other sign than the whole.
  [[nodiscard]] std::optional<Site> opposed_field() const {
    const auto opposes = [&](Site site, double part) {
      return part != 0 && (fields_[site] == 0 || (part > 0) != (fields_[site] > 0));
    };
    for (const Link& link : graph().links()) {
      const TermParts& h = links_.at(link.type);
      if (opposes(link.a, link.coupling * h.flip[0])) return link.a;
      if (opposes(link.b, link.coupling * h.flip[1])) return link.b;
    }
    for (Site site = 0; site < graph().sites(); ++site) {
      if (opposes(site, site_fields_[graph().side(site)])) return site;
    }
    return {};
  }

  void sign_bosons() {
    SiteSigns signs = find_site_signs(*parts_, graph(), fields_);
    if (const auto site = opposed_field(); site && signs.obstacle.empty()) {
      signs.obstacle =
          concat("the transverse field varies from site to site, and on site ", *site,
                 " its parts have opposite signs, which bonds cannot add up; write it ",
                 "as a term of sites, ", small_lattice_remedy);
    }
    found_.obstacle = signs.obstacle;
    keeps_signs_ = !signs.obstacle.empty();
    if (keeps_signs_) return;
    set_hopping_signs([](const Link&) { return 1; });
    // The terms decide as far as they can, so that all samples of a diluted lattice agree.
    found_.uniform = !parts_->any([](const TermParts& h) { return h.hop > 0; });
    found_.staggered =
        graph().bipartite() && !parts_->any([](const TermParts& h) { return h.hop < 0; });
    for (const Link& link : graph().links()) {
      if (hop_of(link) == 0) continue;
      (signs.turned[link.a] == signs.turned[link.b] ? found_.staggered : found_.uniform) = false;
    }
    if (std::ranges::count(signs.turned, 1) > 0) found_.turned = std::move(signs.turned);
  }

  /// Merons cancel any hopping signs. Where they fail, open chains are as good as bosons.
  void sign_fermions() {
    found_.obstacle = fermion_obstacle();
    if (!found_.obstacle.empty() && has_only_open_chains(graph())) return sign_bosons();
    set_hopping_signs([this](const Link& link) { return hop_of(link) > 0 ? -1 : 1; });
  }

  /// All bonds must fit a staggered filling, and the on-site energy must nowhere oppose it.
  [[nodiscard]] std::string fermion_obstacle() const {
    const std::string start = "the fermions have a sign problem that merons do not solve: ";
    for (const auto& [type, h] : links_) {
      if (h.zz >= 2 * std::abs(h.hop) * (1 - term_noise)) continue;
      return concat(start, "the repulsion V = ", with_digits(h.zz, 12),
                    " of n n is below 2t = ", with_digits(2 * std::abs(h.hop), 12),
                    links_.size() > 1 && parts_->all().contains(type)
                        ? concat(" on links of type ", type)
                        : "",
                    "; give V of at least 2t, take an open chain, ", small_lattice_remedy);
    }
    std::array<std::optional<Site>, 2> favours;  // the first site that wants each staggered filling
    for (Site site = 0; site < graph().sites(); ++site) {
      if (levels_[site] == 0) continue;
      std::optional<Site>& first = favours[(levels_[site] < 0 ? 0 : 1) ^ graph().side(site)];
      first = first.value_or(site);
    }
    if (!favours[0] || !favours[1]) return {};
    const auto level = [&](Site site) {
      return concat(with_digits(levels_[site], 12), " nu on site ", site);
    };
    return concat(start, "with V nu nu on the links, the terms and mu leave ", level(*favours[0]),
                  " and ", level(*favours[1]), ", which is neither 0 nor staggered; for half ",
                  "filling write nu nu in place of n n and leave out mu, ", small_lattice_remedy);
  }

  /// Clusters erase a bond only if it fits some filling of the whole lattice. Where the links ask
  /// for none, and no worms help out, each gets bonds for both fillings.
  [[nodiscard]] double most_lean() const {
    const bool conserves = !parts_->flips() && !parts_->any([](auto& h) { return h.pair != 0; });
    if (fermionic_ || (conserves && !graph().bipartite())) return 1;
    const auto opposite_filling = [this](const Link& link) -> std::optional<bool> {
      const double lean = lean_of(links_.at(link.type));
      if (link.coupling == 0 || std::abs(lean) < 1) return {};
      return lean > 0;
    };
    return two_colour(graph(), opposite_filling).cycle.empty() ? 1 : 0.75;
  }

  /// Returns the constant of all links. Vertical bonds lower it for some types.
  double add_link_bonds(std::vector<Bond>& bonds) const {
    if (links_.empty()) return 0;
    const bool alike = std::ranges::all_of(
        links_, [this](const auto& entry) { return entry.second == links_.begin()->second; });
    const double lean = most_lean();
    std::map<int, double> energies;
    double highest = -HUGE_VAL;
    for (const auto& [type, h] : links_) {
      const LinkBonds own(h, keeps_signs_, lean);
      for (const Bond& bond : own.bonds) bonds.push_back(alike ? bond : on_links(type, bond));
      highest = std::max(highest, energies[type] = own.energy);
      if (alike) break;
    }
    for (const auto& [type, energy] : energies) {
      if (energy < highest) bonds.push_back(on_links(type, vertical_bond(highest - energy)));
    }
    return highest;
  }

  /// Returns the constant of the sites of each sublattice.
  std::array<double, 2> add_site_bonds(std::vector<Bond>& bonds) const {
    std::array<double, 2> fields = site_fields_;
    for (double& field : fields) field = keeps_signs_ ? field : -std::abs(field);
    const bool alike = fields[0] == fields[1];
    for (unsigned side = 0; side < (alike ? 1U : 2U); ++side) {
      if (fields[side] == 0) continue;
      bonds.push_back(broken_bond(std::abs(fields[side]), alike ? Place::site : site_place(side),
                                  fields[side] > 0 ? -1 : 1));
    }
    return {parts_->of_site(0).constant + std::abs(fields[0]),
            parts_->of_site(1).constant + std::abs(fields[1])};
  }

  [[nodiscard]] std::string summary_of(const BondList& set) const {
    std::string text;
    for (const Bond& bond : set.bonds()) {
      text += concat(text.empty() ? "" : ", ", bond.name, " ", with_digits(bond.weight, 6));
      if (bond.link_type) text += concat(" on type ", *bond.link_type);
      if (bond.place == Place::even_site) text += " on even sites";
      if (bond.place == Place::odd_site) text += " on odd sites";
    }
    if (text.empty()) text = "none";
    const auto [least, most] = std::ranges::minmax(levels_);
    if (least != 0 || most != 0) {
      text += concat("; on-site energy ", with_digits(least, 6),
                     least == most ? "" : " to " + with_digits(most, 6), " times nu");
    }
    if (found_.turned.empty()) return text;
    return concat(text, "; ", std::ranges::count(found_.turned, 1), " of ", graph().sites(),
                  " sites change their sign");
  }

  const PartsOfTerms* parts_;
  std::vector<double> mu_;
  Translation found_;
  std::map<int, TermParts> links_;       // by the types that the lattice has
  std::vector<double> levels_;           // the factor of ν, per site
  std::vector<double> fields_;           // that of σˣ
  std::array<double, 2> site_fields_{};  // the part of it that bonds of sites carry
  bool fields_vary_ = false;
  bool fermionic_ = false;
  bool keeps_signs_ = false;
};

}  // namespace meron::detail
