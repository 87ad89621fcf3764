/// @file
/// The troubles that the data of single observables show, gathered into one warning for each kind.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "meron/statistics/result.hpp"

namespace meron::detail {

enum class Symptom : std::uint8_t {
  no_estimate,
  short_bins,
  drift,
  disagreement,
  outliers,
  never_changed,
  unresolved  // the last
};

/// The words of a warning before and after the names of its subjects.
struct Wording {
  std::string_view opening;
  std::string_view ending;
};

inline Wording wording_of(Symptom symptom) {
  constexpr std::array wordings{
      Wording{"too little data for an estimate of ", "; run more sweeps"},
      Wording{"bins are too short for the autocorrelation time of ",
              ", so the errors are too small; run more sweeps"},
      Wording{"a chain drifts in ", "; use a longer warm-up and more sweeps"},
      Wording{"independent chains disagree on ",
              ", so they may be frozen; use a longer warm-up, more sweeps or another method"},
      Wording{"a few outlying bins dominate the error of ",
              ", so rare events may be missing; run more sweeps"},
      Wording{"the sweeps never changed ",
              ", so the error of 0 leaves out events too rare to have been seen; run more sweeps "
              "if such a small term matters"},
      Wording{"too few sweeps to resolve ",
              ", where one event too rare to have been seen would exceed the error; run more "
              "sweeps if such a small term matters"}};
  return wordings.at(static_cast<std::size_t>(symptom));
}

/// "energy, 3 rows of local_density".
inline std::string names_of(const std::vector<Result::Subject>& subjects) {
  std::string names;
  for (const auto& [name, rows] : subjects) {
    if (!names.empty()) names += ", ";
    if (!rows.empty()) names += concat(rows.size(), rows.size() == 1 ? " row of " : " rows of ");
    names += name;
  }
  return names;
}

class Symptoms {
 public:
  void add(Symptom symptom, const std::string& observable) {
    subjects_[static_cast<std::size_t>(symptom)].push_back({.name = observable});
  }
  /// The rows of a table come together, in rising order. One may come twice.
  void add(Symptom symptom, const std::string& table, std::size_t row) {
    std::vector<Result::Subject>& subjects = subjects_[static_cast<std::size_t>(symptom)];
    if (subjects.empty() || subjects.back().name != table) subjects.push_back({.name = table});
    std::vector<std::size_t>& rows = subjects.back().rows;
    if (rows.empty() || rows.back() != row) rows.push_back(row);
  }

  void warn(Result& result) const {
    for (std::size_t k = 0; k < subjects_.size(); ++k) {
      const std::vector<Result::Subject>& subjects = subjects_[k];
      if (subjects.empty()) continue;
      const auto [opening, ending] = wording_of(static_cast<Symptom>(k));
      result.warn(concat(opening, names_of(subjects), ending), subjects);
    }
  }

 private:
  std::array<std::vector<Result::Subject>, static_cast<std::size_t>(Symptom::unresolved) + 1>
      subjects_;
};

}  // namespace meron::detail
