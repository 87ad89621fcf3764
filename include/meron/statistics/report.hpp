/// @file
/// How observables follow from the means of the sums that each sweep measures.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/support/error.hpp"

namespace meron {

struct Result;

namespace detail {

template <class Named>
const Named* find_named(const std::vector<Named>& items, std::string_view name) {
  for (const Named& item : items) {
    if (item.name == name) return &item;
  }
  return nullptr;
}

}  // namespace detail

/// One estimator's view of the means of all channels. Channel 0 of all holds the weight.
class Averages {
 public:
  /// If `read` is given, it collects the channels that a formula reads.
  Averages(std::span<const double> means, std::size_t first,
           std::vector<std::size_t>* read = nullptr)
      : means_(means), first_(first), read_(read) {}

  /// The expectation value of the estimator's channel k: ⟨sum⟩/⟨weight⟩.
  [[nodiscard]] double operator[](std::size_t k) const { return sampled(k) / weight(); }
  /// The plain mean of channel k over the sweeps.
  [[nodiscard]] double sampled(std::size_t k) const { return channel(first_ + k); }
  [[nodiscard]] double weight() const { return channel(0); }

 private:
  [[nodiscard]] double channel(std::size_t k) const {
    if (read_ != nullptr) read_->push_back(k);
    return means_[k];
  }

  std::span<const double> means_;
  std::size_t first_;
  std::vector<std::size_t>* read_;
};

/// A labelled coordinate of a table's rows, such as a distance.
struct Column {
  std::string name;
  std::vector<double> values;

  friend bool operator==(const Column&, const Column&) = default;
};

/// The observables of a simulation. Each is a function of the means, to which the jackknife is
/// applied. The functions outlive their estimator: let them capture by value.
/// A name that is added twice throws InputError.
class Report {
 public:
  /// From the means of a table's rows, or of one observable, to the sizes of their terms.
  using TermSizes = std::function<std::vector<double>(std::span<const double>)>;

  struct Scalar {
    std::string name;
    std::function<double(Averages)> value;
    std::size_t first_channel;
    bool diagnostic = false;
  };
  struct Table {
    std::string name;
    std::vector<Column> columns;
    std::function<std::vector<double>(Averages)> values;  ///< One per row.
    std::size_t first_channel;
  };
  struct Sector {
    std::string name;
    std::size_t channel;
    double fewest_visits;
    std::vector<std::string> spared{};
  };

  void add(std::string name, std::function<double(Averages)> value) {
    scalars_.push_back({unused(std::move(name)), std::move(value), first_channel_});
  }
  /// A number that describes the sampling and not the physics. Each chain tunes itself, so chains
  /// may disagree on it, and it raises no warning.
  void add_diagnostic(std::string name, std::function<double(Averages)> value) {
    scalars_.push_back({unused(std::move(name)), std::move(value), first_channel_, true});
  }
  void add_table(std::string name, std::vector<Column> columns,
                 std::function<std::vector<double>(Averages)> values) {
    tables_.push_back(
        {unused(std::move(name)), std::move(columns), std::move(values), first_channel_});
  }
  /// Channel k counts the visits to a sector that the results depend on. The result warns if fewer
  /// than 20 bins have any, or if they are fewer than `fewest_visits`. That casts doubt on all
  /// observables and tables but the `spared` ones.
  void need_sector(std::string name, std::size_t k, double fewest_visits = 0,
                   std::vector<std::string> spared = {}) {
    sectors_.push_back({std::move(name), first_channel_ + k, fewest_visits, std::move(spared)});
  }
  /// A symmetry or an identity fixes this observable, or rows of this table. Any other value that
  /// never changes gets a warning, since events that would change it may just be rare.
  void expect_constant(std::string name) { constants_.push_back(std::move(name)); }
  /// No identity fixes a row of this table. Otherwise a constant other than 0 is taken for one, if
  /// other rows fluctuate.
  void expect_change(std::string name) { changing_.push_back(std::move(name)); }
  /// What one rare configuration may add to this observable, or to a row of this table, in one
  /// sweep. The result doubts an error bar that is too small to cover such a term; 0 trusts any.
  void set_term_size(std::string name, double size) {
    set_term_sizes(std::move(name),
                   [size](auto values) { return std::vector(values.size(), size); });
  }
  /// The same row by row.
  void set_term_sizes(std::string name, TermSizes sizes) {
    terms_.push_back({std::move(name), std::move(sizes)});
  }
  /// The same for all other names. A simulation sets it, to about 1/V.
  void set_default_term_size(double size) { term_size_ = size; }
  /// The terms of this table have rare large values of either sign, which widen the error of a row
  /// that meets one. Outlying bins then get a warning only if more than `share` of the rows have
  /// them.
  void expect_outliers(std::string name, double share = 0.25) {
    long_tailed_.push_back({std::move(name), share});
  }
  /// A parameter of an estimator. A checkpoint that was made with another value is refused.
  void add_setting(std::string name, std::string value) {
    settings_.emplace_back(std::move(name), std::move(value));
  }
  /// All tables get their Table::bins, and not only those in τ.
  void keep_table_bins() { keeps_table_bins_ = true; }
  /// `check` sees the result with its error bars, and may add warnings to it.
  void add_check(std::function<void(Result&)> check) { checks_.push_back(std::move(check)); }

  /// The channels of what is added next start here.
  void set_first_channel(std::size_t channel) { first_channel_ = channel; }

  [[nodiscard]] const std::vector<Scalar>& scalars() const { return scalars_; }
  [[nodiscard]] const std::vector<Table>& tables() const { return tables_; }
  [[nodiscard]] const std::vector<Sector>& sectors() const { return sectors_; }
  [[nodiscard]] const std::vector<std::pair<std::string, std::string>>& settings() const {
    return settings_;
  }
  [[nodiscard]] const std::vector<std::function<void(Result&)>>& checks() const { return checks_; }
  [[nodiscard]] bool keeps_table_bins() const { return keeps_table_bins_; }
  /// Whether there is an observable or a table of this name.
  [[nodiscard]] bool contains(std::string_view name) const {
    return detail::find_named(scalars_, name) != nullptr ||
           detail::find_named(tables_, name) != nullptr;
  }
  [[nodiscard]] bool expects_constant(std::string_view name) const {
    return std::ranges::find(constants_, name) != constants_.end();
  }
  [[nodiscard]] bool expects_outliers(std::string_view name) const {
    return detail::find_named(long_tailed_, name) != nullptr;
  }
  /// The share of a table's rows that may have outliers without a warning.
  [[nodiscard]] double outlying_share(std::string_view name) const {
    const LongTails* tails = detail::find_named(long_tailed_, name);
    return tails != nullptr ? tails->share : 0;
  }
  [[nodiscard]] bool expects_change(std::string_view name) const {
    return std::ranges::find(changing_, name) != changing_.end();
  }
  /// One for each of the `values`.
  [[nodiscard]] std::vector<double> term_sizes(std::string_view name,
                                               std::span<const double> values) const {
    const NamedTerms* terms = detail::find_named(terms_, name);
    return terms != nullptr ? terms->sizes(values) : std::vector(values.size(), term_size_);
  }

 private:
  struct LongTails {
    std::string name;
    double share;
  };
  struct NamedTerms {
    std::string name;
    TermSizes sizes;
  };

  [[nodiscard]] std::string unused(std::string name) const {
    if (contains(name)) {
      detail::refuse("two estimators report '", name,
                     "'; leave one out, or give each its own name");
    }
    return name;
  }

  std::size_t first_channel_ = 0;
  bool keeps_table_bins_ = false;
  std::vector<Scalar> scalars_;
  std::vector<Table> tables_;
  std::vector<Sector> sectors_;
  std::vector<std::string> constants_;
  std::vector<std::string> changing_;
  std::vector<LongTails> long_tailed_;
  std::vector<NamedTerms> terms_;
  double term_size_ = 0;
  std::vector<std::pair<std::string, std::string>> settings_;
  std::vector<std::function<void(Result&)>> checks_;
};

}  // namespace meron
