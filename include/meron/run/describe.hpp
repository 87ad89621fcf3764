/// @file
/// Lattices, models and settings as the parameters of a result. The names are the driver's options.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "meron/bonds/bond_set.hpp"
#include "meron/description/settings.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "meron/run/checksum.hpp"
#include "meron/run/disorder.hpp"
#include "meron/run/parameters.hpp"
#include "meron/support/archive.hpp"

namespace meron {
namespace detail {

/// The spelling of each Boundary, in the order of their declaration.
inline constexpr std::array<std::string_view, 3> boundary_names{"periodic", "antiperiodic", "open"};

template <class Model>
void describe_mu(const Model& model, Parameters& parameters) {
  if (model.site_mu.empty()) return parameters.set("mu", model.mu);
  parameters.set("site_mu", model.site_mu);
}

inline void describe_model(const Hubbard& model, Parameters& parameters) {
  parameters.set("model", std::string("hubbard"));
  describe_mu(model, parameters);
  parameters.set("U", model.U);
}

inline void describe_model(const Flavours& model, Parameters& parameters) {
  parameters.set("model", std::string("flavours"));
  parameters.set("flavours", model.flavours);
  describe_mu(model, parameters);
}

inline void describe_model(const Spinless& model, Parameters& parameters) {
  parameters.set("model", std::string("spinless"));
  parameters.set("V", model.V);
}

inline void describe_model(const Heisenberg& model, Parameters& parameters) {
  parameters.set("model", std::string("heisenberg"));
  parameters.set("field", model.field);
}

/// A bond set is known by a checksum of all its weights and elements.
inline void describe_model(const BondList& list, Parameters& parameters) {
  std::string text = concat(int{list.fermionic}, " ", list.link_energy(), " ", list.site_energy());
  for (const Bond& bond : list.bonds()) {
    text += concat("; ", static_cast<int>(bond.place), " ", bond.weight);
    for (unsigned legs = 0; legs < 16; ++legs)
      text += concat(" ", bond.element(Legs::from_bits(legs)));
  }
  parameters.set("model", std::string("bond-set"));
  parameters.set("bonds", hexadecimal(checksum(text)));
}

template <BondSetLike Set>
void describe_model(const Set& set, Parameters& parameters) {
  describe_model(BondList(set), parameters);
}

/// How the chains sample, once the defaults are filled in.
inline Parameters describe_sampling(const Settings& settings) {
  Parameters parameters;
  parameters.set("method", std::string(name_of(settings.method)));
  if (settings.max_merons == all_merons) {
    parameters.set("max_merons", std::string("all"));
  } else if (settings.max_merons != Settings{}.max_merons) {
    parameters.set("max_merons", settings.max_merons);
  }
  if (settings.meron_weight) parameters.set("meron_weight", *settings.meron_weight);
  parameters.set("seed", settings.seed);
  parameters.set("warmup", settings.warmup.value_or(0));
  return parameters;
}

inline std::uint64_t lattice_checksum(const Graph& graph) {
  Archive archive;
  Site sites = graph.sites();
  archive(sites);
  for (Link link : graph.links()) {
    archive(link.a, link.b, link.coupling, link.sign, link.trotter_layer, link.crossing);
  }
  return checksum(archive.bytes());
}

}  // namespace detail

/// The physics of a system: the model, the size, β, the time steps and the disorder.
template <class Model>
Parameters describe(const Graph& lattice, const Model& model, const Settings& settings,
                    const Disorder& disorder = {}) {
  Parameters parameters;
  detail::describe_model(model, parameters);
  if (const Geometry& geometry = lattice.geometry(); !geometry.extents.empty()) {
    std::vector<std::string> boundaries;
    boundaries.reserve(geometry.boundaries.size());
    for (const Boundary boundary : geometry.boundaries) {
      boundaries.emplace_back(detail::boundary_names.at(static_cast<std::size_t>(boundary)));
    }
    parameters.set("size", geometry.extents);
    parameters.set("boundary", boundaries);
  }
  parameters.set("beta", settings.beta);
  if (settings.time_steps != 0) parameters.set("time_steps", settings.time_steps);
  if (settings.stream != 0) parameters.set("stream", settings.stream);
  if (disorder.width != 0) parameters.set("disorder", disorder.width);
  if (disorder.dilution != 0) parameters.set("dilution", disorder.dilution);
  if (disorder.link_dilution != 0) parameters.set("link_dilution", disorder.link_dilution);
  return parameters;
}

}  // namespace meron
