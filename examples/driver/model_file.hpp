// The model of `meron custom`, as docs/model-files.md describes it.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "expression.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/models/custom.hpp"
#include "meron/run/parameters.hpp"
#include "meron/terms/term_model.hpp"

namespace driver {

struct ModelFile {
  std::variant<meron::CustomModel, meron::TermModel> model;
  meron::JsonText content;  // for results, which hold the values of the parameters apart
  meron::JsonText whole;    // with those of the file
  std::string source;       // the path, for messages
  std::vector<std::string> bond_lines;  // "model.toml, line 5" for each bond
  ParameterValues parameters;
  // The same file with other values for its parameters. Throws meron::InputError.
  std::function<ModelFile(const ParameterValues&)> with_values;

  // What was read, in one line.
  [[nodiscard]] std::string summary() const;
  // About bonds that act on none of a lattice's `links`.
  [[nodiscard]] std::vector<std::string> warnings(std::span<const meron::Link> links) const;
  // A message of the library, which starts with the file and the line if it is about the bonds.
  [[nodiscard]] std::string located(const std::string& message) const;
};

// `word` is the path of a TOML or JSON file, or the content itself as a JSON object.
// Throws meron::InputError.
ModelFile read_model_file(const std::string& word);

}  // namespace driver
