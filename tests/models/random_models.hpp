// Seeded random descriptions: layers, bonds, signs, link types and on-site energies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/lattice/disorder.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"
#include "meron/simulator.hpp"

namespace random_models {

using namespace meron;

// A user's model, with a table of energies by site and state.
struct Tabulated {
  bool fermionic = true;
  int layers = 1;
  std::vector<Bond> list{};
  std::vector<std::vector<double>> energies{};

  [[nodiscard]] std::vector<Bond> bonds() const { return list; }
  static double link_energy() { return 0.3; }
  [[nodiscard]] double on_site_energy(SiteState site) const {
    return energies[site.site][site.state];
  }
};

struct Case {
  Lattice<> lattice;
  Tabulated model;
  Settings settings;
  std::string label;
};

class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed, 77), seed_(seed) {}

  Case draw() {
    Tabulated model{.fermionic = chance(0.6), .layers = pick({1, 1, 1, 2, 2, 2, 3, 4})};
    const Lattice<> lattice = draw_lattice(model);
    model.list = draw_bonds(model);
    draw_energies(model, lattice);
    // A link of N layers has the eigenvalue 2^N.
    Settings settings{.beta = between(1, 3) / model.layers, .seed = seed_};
    if (chance(0.15)) settings.time_steps = pick({2, 5});
    note("seed ", seed_, ", fermionic ", int{model.fermionic}, ", layers ", model.layers, ", beta ",
         settings.beta, ", steps ", settings.time_steps);
    return {lattice, model, settings, label_};
  }

  // One layer of bosons on a cycle of odd length with further links, in either direction.
  Case draw_with_odd_cycles() {
    const auto cycle = static_cast<Site>(pick({3, 3, 5}));
    std::vector<Link> links;
    links.reserve(cycle);
    for (Site site = 0; site < cycle; ++site) links.push_back({site, (site + 1) % cycle});
    links.back().crossing[0] = 1;
    for (int more = pick({0, 2, 4}); more > 0; --more) {
      const Site site = random_.below(6);
      links.push_back({site, (site + 1 + random_.below(5)) % 6});
    }
    for (Link& link : links) {
      link.coupling = between(0.4, 1.2);
      link.sign = chance(0.05) ? -1 : 1;
      link.type = pick({0, 1});
      note(link.a, " - ", link.b, " of type ", link.type, " and sign ", link.sign);
    }
    const Lattice<> lattice = from_links(links);
    Tabulated model{.fermionic = false};
    model.list = draw_bonds(model);
    draw_energies(model, lattice);
    Settings settings{.beta = between(1, 3), .seed = seed_};
    if (chance(0.15)) settings.time_steps = pick({2, 5});
    note("seed ", seed_, ", beta ", settings.beta, ", steps ", settings.time_steps);
    return {lattice, model, settings, label_};
  }

 private:
  bool chance(double probability) { return random_.uniform() < probability; }
  double between(double low, double high) { return low + ((high - low) * random_.uniform()); }
  int pick(const std::vector<int>& choices) {
    return choices[random_.below(static_cast<std::uint32_t>(choices.size()))];
  }
  template <class... Parts>
  void note(const Parts&... parts) {
    label_ += input::concat(parts..., "; ");
  }

  Lattice<> draw_lattice(const Tabulated& model) {
    using enum Boundary;
    const Boundary closed = chance(model.fermionic ? 0.4 : 0.1) ? antiperiodic : periodic;
    std::vector<int> extents{2, model.layers == 1 ? 3 : 2};
    if (model.layers == 4) extents = {2, 1};
    note("size ", extents[0], "x", extents[1], closed == periodic ? "" : " twisted");
    Lattice<> plain = hypercubic(extents, {.boundary = {closed, open}});
    if (chance(0.6)) return plain;
    return with_couplings(plain, [this](const Link&) { return between(0.4, 1.2); });
  }

  std::vector<Bond> draw_bonds(const Tabulated& model) {
    std::vector<Bond> bonds{horizontal_bond(between(0.2, 0.6))};
    const auto maybe = [&](double probability, const Bond& bond) {
      if (chance(probability)) bonds.push_back(bond);
    };
    const auto weight = [this] { return between(0.1, 0.5); };
    if (chance(0.55)) {
      Bond negative = horizontal_bond(weight());
      negative.name = "negative";
      negative.sign = [](Legs legs) { return legs.hop() ? -1 : 1; };
      maybe(0.2, negative);
      maybe(0.5, frozen_bond(weight()));
      maybe(0.15, frozen_alike_bond(weight()));
      maybe(model.fermionic ? 0.15 : 0.6,
            model.fermionic ? fermionic_crossed_bond(weight()) : crossed_bond(weight()));
      if (!model.fermionic) maybe(0.25, broken_bond(weight(), Place::site, chance(0.7) ? 1 : -1));
    }
    maybe(0.2, horizontal_bond(weight()));
    maybe(0.1, vertical_bond(weight()));
    for (Bond& bond : bonds) {
      if (bond.on_plaquettes() && &bond != bonds.data() && chance(0.4))
        bond.link_type = pick({0, 1});
      note(bond.name, " on ", bond.link_type.value_or(-1));
    }
    return bonds;
  }

  // A sum of products of the layers' ν, each uniform, staggered or random from site to site.
  void draw_energies(Tabulated& model, const Graph& graph) {
    const unsigned states = 1U << model.layers;
    model.energies.assign(graph.sites(), std::vector<double>(states));
    const auto add = [&](const char* name, double probability, double size, auto term) {
      if (!chance(probability)) return;
      const int pattern = pick({0, 0, 1, 2});
      const double strength = between(-size, size);
      note(name, " ", strength, " pattern ", pattern);
      for (Site site = 0; site < graph.sites(); ++site) {
        const int sign = graph.side(site) == 0 ? 1 : -1;
        double factor = pattern == 1 ? sign : 1;
        if (pattern == 2) factor = between(-1, 1);
        for (unsigned state = 0; state < states; ++state) {
          model.energies[site][state] +=
              strength * factor * term(SiteState{site, sign, model.layers, state});
        }
      }
    };
    add("mu", 0.7, 1.5, [](SiteState site) { return site.particles(); });
    if (model.layers == 1) return;
    add("U", 0.6, 3, [](SiteState site) { return site.nu(0) * site.nu(1); });
    add("field", 0.4, 1.5, [](SiteState site) { return site.nu(0) - site.nu(1); });
    add("any", 0.2, 0.5, [this](SiteState) { return between(-1, 1); });
  }

  Random random_;
  std::uint64_t seed_;
  std::string label_;
};

}  // namespace random_models
