// The reference tables of tests/data, as the library's own objects.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "meron/description/settings.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"

struct ReferenceValue {
  std::string name;
  double value = 0;
  double error = 0;  // 0 in the exact table, whose values have 9 digits
};

// One row of a table.
struct Reference {
  std::string model;  // hubbard, spinless or heisenberg
  std::string label;  // the row's parameters on one line, for CAPTURE
  std::vector<int> size;
  meron::HypercubicOptions options;
  double beta = 0;
  double mu = 0;
  double U = 0;
  std::vector<double> site_mu;
  double V = 2;
  double field = 0;
  std::vector<ReferenceValue> observables;  // in the order of the file

  [[nodiscard]] meron::Lattice<> lattice() const { return meron::hypercubic(size, options); }
  [[nodiscard]] meron::Site sites() const { return lattice().sites(); }
  [[nodiscard]] meron::Settings settings() const { return {.beta = beta}; }
  [[nodiscard]] meron::Hubbard hubbard() const { return {.U = U, .mu = mu, .site_mu = site_mu}; }
  [[nodiscard]] meron::Spinless spinless() const { return {.V = V}; }
  [[nodiscard]] meron::Heisenberg heisenberg() const { return {.field = field}; }

  // Throws std::out_of_range if the row lacks the observable.
  [[nodiscard]] const ReferenceValue& operator[](std::string_view name) const {
    for (const ReferenceValue& observable : observables) {
      if (observable.name == name) return observable;
    }
    throw std::out_of_range(label + " has no " + std::string(name));
  }
};

// The rows of one model, never none. Exact diagonalisations of up to 12 sites:
std::vector<Reference> exact_references(std::string_view model);
// Large lattices, with error bars:
std::vector<Reference> large_references(std::string_view model);
