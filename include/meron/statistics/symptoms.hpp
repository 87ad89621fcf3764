/// @file
/// The troubles that the data of single observables show, gathered into one warning for each kind.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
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
  unresolved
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
    subjects_[symptom].push_back({.name = observable});
  }
  /// The rows of a table come together, in rising order.
  void add(Symptom symptom, const std::string& table, std::size_t row) {
    std::vector<Result::Subject>& subjects = subjects_[symptom];
    if (subjects.empty() || subjects.back().name != table) subjects.push_back({.name = table});
    subjects.back().rows.push_back(row);
  }

  void warn(Result& result) const {
    for (const auto& [symptom, subjects] : subjects_) {
      const auto [opening, ending] = wording_of(symptom);
      result.warn(concat(opening, names_of(subjects), ending), subjects);
    }
  }

 private:
  std::map<Symptom, std::vector<Result::Subject>> subjects_;
};

}  // namespace meron::detail
