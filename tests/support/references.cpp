#include "support/references.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

namespace references {

using Json = nlohmann::ordered_json;

static meron::Boundary boundary_named(const std::string& name) {
  if (name == "periodic") return meron::Boundary::periodic;
  if (name == "antiperiodic") return meron::Boundary::antiperiodic;
  if (name == "open") return meron::Boundary::open;
  throw std::runtime_error("unknown boundary " + name);
}

static Reference parse(const Json& entry) {
  Reference row;
  for (const auto& item : entry.at("parameters").items()) {
    const std::string& key = item.key();
    const Json& value = item.value();
    row.label += (row.label.empty() ? "" : " ") + key + "=" + value.dump();
    if (key == "model") {
      value.get_to(row.model);
    } else if (key == "size") {
      value.get_to(row.size);
    } else if (key == "boundary") {
      row.options.boundary.clear();
      for (const Json& name : value) {
        row.options.boundary.push_back(boundary_named(name.get<std::string>()));
      }
    } else if (key == "pi_flux") {
      value.get_to(row.options.pi_flux);
    } else if (key == "site_mu") {
      value.get_to(row.site_mu);
    } else if (key == "beta") {
      value.get_to(row.beta);
    } else if (key == "mu") {
      value.get_to(row.mu);
    } else if (key == "U") {
      value.get_to(row.U);
    } else if (key == "V") {
      value.get_to(row.V);
    } else if (key == "field") {
      value.get_to(row.field);
    } else {
      throw std::runtime_error("unknown parameter " + key);
    }
  }
  std::erase(row.label, '"');
  for (const auto& item : entry.at("observables").items()) {
    const Json& value = item.value();
    const bool has_error = value.is_array();
    row.observables.push_back({item.key(), (has_error ? value.at(0) : value).get<double>(),
                               has_error ? value.at(1).get<double>() : 0});
  }
  return row;
}

static std::vector<Reference> read(const std::string& file, std::string_view model) {
  const std::string path = std::string(MERON_TEST_DATA) + "/" + file;
  std::ifstream stream(path);
  if (!stream) throw std::runtime_error("cannot read " + path);
  std::vector<Reference> rows;
  for (const Json& entry : Json::parse(stream)) {
    if (const Reference row = parse(entry); row.model == model) rows.push_back(row);
  }
  if (rows.empty()) throw std::runtime_error(path + " has no row for " + std::string(model));
  return rows;
}

}  // namespace references

std::vector<Reference> exact_references(std::string_view model) {
  return references::read("exact.json", model);
}

std::vector<Reference> large_references(std::string_view model) {
  return references::read("large.json", model);
}
