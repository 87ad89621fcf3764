// From the options to the models of a scan, and to the values of a model file's parameters.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "model_file.hpp"

namespace driver {

using AnyModel = std::variant<meron::Hubbard, meron::Spinless, meron::Heisenberg, meron::Flavours,
                              meron::CustomModel, meron::TermModel>;

// One for each model of a list; each custom one takes the next model-file, and a single one all.
// Throws meron::InputError, as do the others.
std::vector<Arguments> per_model(const Arguments& arguments);

// The file of the model custom, with the values of one point. It refuses values for parameters that
// the file lacks.
ModelFile with_given_values(const ModelFile& file, const Arguments& arguments);

// `file` is null for a built-in model.
AnyModel model_of(const Arguments& arguments, const std::vector<double>& site_mu,
                  const ModelFile* file);

}  // namespace driver
