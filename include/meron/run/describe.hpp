/// @file
/// Lattices, models and settings as the parameters of a result. The names are the driver's options.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "meron/description/description.hpp"
#include "meron/description/settings.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/models/custom.hpp"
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

template <class Model>
void describe_mu(const Model& model, Parameters& parameters) {
  if (model.site_mu.empty()) return parameters.set("mu", model.mu);
  parameters.set("site_mu", model.site_mu);
}

inline void describe_model(const Hubbard& model, Parameters& parameters) {
  parameters.set("model", std::string("hubbard"));
  describe_mu(model, parameters);
  parameters.set("U", model.U);
  if (model.field != 0) parameters.set("field", model.field);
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

/// All weights and elements of a bond set.
inline std::string spelled_out(const BondList& list) {
  std::string text = concat(int{list.fermionic}, " ", list.link_energy(), " ", list.site_energy());
  for (const Bond& bond : list.bonds()) {
    text += concat("; ", static_cast<int>(bond.place), " ", bond.weight);
    for (unsigned legs = 0; legs < 16; ++legs)
      text += concat(" ", bond.element(Legs::from_bits(legs)));
    if (bond.link_type) text += concat(" on ", *bond.link_type);
  }
  return text;
}

inline void describe_model(const CustomModel& model, Parameters& parameters) {
  parameters.set("model", std::string("custom"));
  const std::string tables = concat(Parameter{"", model.state_energy}.text(), "; ",
                                    Parameter{"", model.staggered_energy}.text());
  // What the model is, however it was written. The driver's results show the content in its place.
  const std::string all = concat(spelled_out(model), "; ", model.layers, "; ", tables);
  parameters.set("model_file", "checksum " + hexadecimal(checksum(all)));
  describe_mu(model, parameters);
  if (model.layers != 2) return;
  parameters.set("U", model.U);
  parameters.set("field", model.field);
}

/// A model that has no name is known by a checksum, as a CustomModel is.
template <FromTerms Model>
void describe_model(const Model& model, Parameters& parameters) {
  const bool custom = model.name == "custom";
  parameters.set("model", model.name);
  if (custom) {
    parameters.set("model_file", "checksum " + hexadecimal(checksum(model.spelled_out())));
  }
  if (custom || model.mu != 0 || !model.site_mu.empty()) describe_mu(model, parameters);
  for (const auto& [name, value] : model.parameters) parameters.set(name, value);
}

/// A model that one of the overloads above describes, or a type derived from one.
template <class Model>
concept HasNamedParameters =
    requires(const Model model, Parameters parameters) { describe_model(model, parameters); };

/// The on-site energies of a site.
inline std::string spelled_out(const SiteEnergies& energies, Site site) {
  const std::size_t row = energies.row_of(site);
  std::string text = concat("; ", energies.reference(row));
  for (unsigned state = 0; state < energies.states(); ++state) {
    text += concat(" ", energies.at(row, state));
  }
  return text;
}

/// Any other model is known by a checksum of its bonds and of the energies of its first site.
template <SimulatedModel Model>
void describe_by_checksum(const Model& model, const Graph& graph, Parameters& parameters) {
  const Description description = description_of(model, graph);
  std::string text = spelled_out(description.set);
  if (!BareBondSet<Model>) text += spelled_out(*description.energies, 0);
  parameters.set("model", std::string("bond-set"));
  parameters.set("bonds", hexadecimal(checksum(text)));
}

/// The parameters with a fixed `density`, if there is one, in the place of μ = 0.
inline Parameters at_density(const Parameters& given, std::optional<double> density) {
  if (!density) return given;
  Parameters parameters;
  for (const Parameter& parameter : given) {
    const bool replaced = parameter.name == "mu" && parameter.text() == "0";
    parameters.set(replaced ? "density" : parameter.name, parameter.value);
  }
  parameters.set("density", *density);
  return parameters;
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

/// Of all that a model is on a lattice.
template <SimulatedModel Model>
std::uint64_t model_checksum(const Model& model, const Graph& graph) {
  const Description description = description_of(model, graph);
  std::uint64_t sum = checksum(spelled_out(description.set));
  for (Site site = 0; site < graph.sites(); ++site) {
    sum = checksum(spelled_out(*description.energies, site), sum);
  }
  return sum;
}

/// Whether the model is `Named`, or a type derived from it that changes nothing of the physics.
template <class Named, class Model>
bool is_in_effect(const Model& model, const Graph& graph) {
  if constexpr (std::derived_from<Model, Named>) {
    return std::same_as<Model, Named> ||
           model_checksum<Named>(model, graph) == model_checksum(model, graph);
  }
  return false;
}

/// With what else of the model depends on the lattice and is in no parameter: the types of the
/// links, and the energies of all sites.
template <SimulatedModel Model>
std::uint64_t lattice_checksum(const Graph& graph, const Model& model) {
  std::uint64_t sum = lattice_checksum(graph);
  const BondKinds kinds = [&] {
    if constexpr (FromTerms<Model>) {
      sum = checksum(model.spelled_out(), sum);
      return BondKinds(model.translated(graph).set);
    } else {
      return BondKinds(BondList(model));
    }
  }();
  for (std::size_t k = 0; k < graph.links().size(); ++k) {
    if (const int type = kinds.type_of(graph.links()[k]); type != 0) {
      sum = checksum(concat(k, " ", type, "; "), sum);
    }
  }
  const bool named = BareBondSet<Model> || is_in_effect<Hubbard>(model, graph) ||
                     is_in_effect<Flavours>(model, graph) || is_in_effect<Spinless>(model, graph) ||
                     is_in_effect<Heisenberg>(model, graph) ||
                     is_in_effect<CustomModel>(model, graph);
  if (!named) sum = checksum(hexadecimal(model_checksum(model, graph)), sum);
  return sum;
}

}  // namespace detail

/// The physics of a system: the model, the size, β, the time steps and the disorder.
template <class Model>
Parameters describe(const Graph& lattice, const Model& model, const Settings& settings,
                    const Disorder& disorder = {}) {
  Parameters parameters;
  if constexpr (detail::HasNamedParameters<Model>) {
    detail::describe_model(model, parameters);
  } else {
    detail::describe_by_checksum(model, lattice, parameters);
  }
  if (const Geometry& geometry = lattice.geometry(); !geometry.extents.empty()) {
    std::vector<std::string> boundaries;
    boundaries.reserve(geometry.boundaries.size());
    for (const Boundary boundary : geometry.boundaries) {
      boundaries.emplace_back(boundary_names.at(static_cast<std::size_t>(boundary)));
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
