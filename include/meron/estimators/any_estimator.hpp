/// @file
/// Estimators without their types, as a chain holds them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/estimators/term_sizes.hpp"
#include "meron/statistics/report.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

template <class T>
constexpr Needs needs_of() {
  if constexpr (requires { Needs{T::needs}; }) return T::needs;
  return {};
}

/// Empty if it has none.
template <class T>
constexpr std::string_view key_of() {
  if constexpr (requires { std::bool_constant<std::string_view(T::key).empty()>{}; }) return T::key;
  return {};
}

/// Its address stands for a type.
template <class T>
inline constexpr char type_tag = 0;

class Plan;
struct Request;

/// The base of the library's estimators that need more than a look at the sweeps.
class Extension {
 public:
  /// A plan in place of the usual one, or null.
  [[nodiscard]] virtual std::shared_ptr<const Plan> take_over(const Request& /*request*/) const {
    return nullptr;
  }
  /// Called once for all chains, on the estimator of which theirs are copies. It may add to the
  /// memory in the `system`.
  virtual void foresee(const Request& /*request*/, System& /*system*/) {}
  /// Follows this sweep of the chain's warm-up.
  virtual void warm_up(std::uint64_t /*step*/) {}
  /// Its part of the chain's state.
  virtual void serialize(Archive& /*archive*/) {}

 protected:
  ~Extension() = default;
};

/// An Estimator behind virtual calls.
class AnyEstimator {
 public:
  struct Traits {
    const char* type;
    std::string_view key;
    Needs needs;
    // The optional members that it has.
    bool cluster;
    bool head;
    bool mark_step;
    bool fermion_loop;
  };

  virtual ~AnyEstimator() = default;

  /// Null if it is none.
  [[nodiscard]] virtual Extension* extension() = 0;
  [[nodiscard]] virtual Traits traits() const = 0;
  /// The caller owns the copy.
  [[nodiscard]] virtual AnyEstimator* copy() const = 0;
  /// Adds its observables, and returns its channels.
  virtual std::size_t prepare(const System& system, Report& report) = 0;
  virtual void clusters(std::span<const Cluster> clusters) = 0;
  virtual void head(const HeadStep& step) = 0;
  virtual void mark_step(const MarkStep& step) = 0;
  virtual void fermion_loop(const FermionLoop& loop) = 0;
  virtual void configuration(const Snapshot& snapshot, std::span<double> sums) = 0;
};

template <class T>
class EstimatorOf final : public AnyEstimator {
 public:
  explicit EstimatorOf(T given) : estimator(std::move(given)) {}

  [[nodiscard]] Traits traits() const override {
    return {&type_tag<T>, key_of<T>(), needs_of<T>(), has_cluster, has_head, has_marks, has_loops};
  }
  [[nodiscard]] Extension* extension() override {
    if constexpr (std::is_base_of_v<Extension, T>) return &estimator;
    return nullptr;
  }
  [[nodiscard]] AnyEstimator* copy() const override { return new EstimatorOf(estimator); }
  std::size_t prepare(const System& system, Report& report) override {
    const std::size_t channels = estimator.prepare(system);
    estimator.report(system, report);
    if constexpr (requires { estimator.note_order(report); }) estimator.note_order(report);
    return channels;
  }
  void clusters([[maybe_unused]] std::span<const Cluster> clusters) override {
    if constexpr (has_cluster) {
      for (const Cluster& cluster : clusters) estimator.cluster(cluster);
    }
  }
  void head([[maybe_unused]] const HeadStep& step) override {
    if constexpr (has_head) estimator.head(step);
  }
  void mark_step([[maybe_unused]] const MarkStep& step) override {
    if constexpr (has_marks) estimator.mark_step(step);
  }
  void fermion_loop([[maybe_unused]] const FermionLoop& loop) override {
    if constexpr (has_loops) estimator.fermion_loop(loop);
  }
  void configuration(const Snapshot& snapshot, std::span<double> sums) override {
    estimator.configuration(snapshot, sums);
  }

  T estimator;

 private:
  static constexpr bool has_cluster = requires(T own, const Cluster seen) { own.cluster(seen); };
  static constexpr bool has_head = requires(T own, const HeadStep seen) { own.head(seen); };
  static constexpr bool has_marks = requires(T own, const MarkStep seen) { own.mark_step(seen); };
  static constexpr bool has_loops =
      requires(T& own, const FermionLoop& seen) { own.fermion_loop(seen); };

  static_assert(
      has_cluster || !requires { &T::cluster; },
      "meron: an estimator's `cluster` must take a `const meron::Cluster&`");
  static_assert(
      has_head || !requires { &T::head; },
      "meron: an estimator's `head` must take a `const meron::HeadStep&`");
};

/// An estimator in a list. A copy has an estimator of its own.
class ListEntry {
 public:
  template <class T>
  ListEntry(T estimator, bool optional)
      : gives_way(optional), estimator_(new EstimatorOf<T>(std::move(estimator))) {
    traits = estimator_->traits();
  }
  ListEntry(const ListEntry& other)
      : traits(other.traits), gives_way(other.gives_way), estimator_(other->copy()) {}
  ListEntry(ListEntry&&) = default;
  ListEntry& operator=(const ListEntry& other) { return *this = ListEntry(other); }
  ListEntry& operator=(ListEntry&&) = default;
  ~ListEntry() = default;

  AnyEstimator* operator->() const { return estimator_.get(); }

  /// Null if it has another type.
  template <class T>
  [[nodiscard]] T* as() const {
    if (traits.type != &type_tag<T>) return nullptr;
    return &static_cast<EstimatorOf<T>&>(*estimator_).estimator;
  }

  AnyEstimator::Traits traits{};
  bool gives_way;  ///< See IfApplicable.
  std::size_t first_channel = 0;
  std::size_t channels = 0;

 private:
  std::unique_ptr<AnyEstimator> estimator_;
};

/// All of an EstimatorList that needs no types. Channel 0 is the weight, and those of the
/// estimators follow in order.
class Estimators {
 public:
  [[nodiscard]] bool follows_head() const {
    for (const ListEntry& entry : entries) {
      if (entry.traits.head) return true;
    }
    return false;
  }

  /// The start of a System, with what the estimators ask of its sampler.
  [[nodiscard]] System request(const Graph& graph, const Settings& settings) const {
    System system{.graph = graph, .settings = settings, .follows_head = follows_head()};
    for (const ListEntry& entry : entries) {
      system.needs = both(system.needs, entry.traits.needs);
      system.follows_marks |= entry.traits.mark_step;
    }
    return system;
  }

  /// Lays out the channels and returns the observables.
  Report prepare(const System& system) {
    // Without the occupations an estimator keeps its channels, and reports nothing.
    if (!system.shows(Feature::pair_integral) && system.shows(Feature::occupations)) {
      std::erase_if(entries, [](const ListEntry& entry) {
        return entry.gives_way && entry.traits.needs.pair_integral;
      });
    }
    Report report;
    report.set_default_term_size(term_size(system));
    needs_ = system.needs;
    channels_ = 1;
    for (ListEntry& entry : entries) {
      report.set_first_channel(entry.first_channel = channels_);
      channels_ += entry.channels = entry->prepare(system, report);
    }
    if (system.invariants.no_bonds) {
      for (const Report::Scalar& scalar : report.scalars()) report.expect_constant(scalar.name);
      for (const Report::Table& table : report.tables()) report.expect_constant(table.name);
    }
    if (system.follows_head) system.require(Feature::head, "an estimator that has a member `head`");
    return report;
  }

  [[nodiscard]] std::size_t channels() const { return channels_; }

  template <class Visit>
  void each_extension(Visit visit) {
    for (const ListEntry& entry : entries) {
      if (Extension* extension = entry->extension()) visit(*extension);
    }
  }

  void cluster(const Cluster& cluster) { clusters({&cluster, 1}); }
  void clusters(std::span<const Cluster> clusters) {
    for (const ListEntry& entry : entries) {
      if (entry.traits.cluster) entry->clusters(clusters);
    }
  }
  void head(const HeadStep& step) {
    for (const ListEntry& entry : entries) {
      if (entry.traits.head) entry->head(step);
    }
  }
  void mark_step(const MarkStep& step) {
    for (const ListEntry& entry : entries) {
      if (entry.traits.mark_step) entry->mark_step(step);
    }
  }
  void fermion_loop(const FermionLoop& loop) {
    for (const ListEntry& entry : entries) {
      if (entry.traits.fermion_loop) entry->fermion_loop(loop);
    }
  }
  void configuration(Snapshot snapshot, std::vector<double>& sums, std::uint64_t sweep = 0) {
    snapshot.needs = needs_;
    snapshot.sweep = sweep;
    sums.assign(channels_, 0);
    sums[0] = snapshot.weight;
    for (const ListEntry& entry : entries) {
      entry->configuration(snapshot, std::span(sums).subspan(entry.first_channel, entry.channels));
    }
  }

  std::vector<ListEntry> entries;  ///< Not for users.

 private:
  std::size_t channels_ = 1;
  Needs needs_;
};

}  // namespace meron::detail
