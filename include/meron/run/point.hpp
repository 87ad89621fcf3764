/// @file
/// A point of a scan: the recipe for its chains, with the type of their Simulator erased.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/description/settings.hpp"
#include "meron/run/parameters.hpp"
#include "meron/statistics/binning.hpp"
#include "meron/statistics/report.hpp"
#include "meron/support/archive.hpp"

namespace meron {
namespace detail {

/// What a scan needs of a Simulator.
class Chain {
 public:
  Chain() = default;
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  virtual ~Chain() = default;

  virtual void step() = 0;
  virtual void serialize(Archive& archive) = 0;
  [[nodiscard]] virtual std::uint64_t warmup_done() const = 0;
  [[nodiscard]] virtual const System& system() const = 0;
  [[nodiscard]] virtual const Report& report() const = 0;
  [[nodiscard]] virtual const Binning& bins() const = 0;
  [[nodiscard]] virtual std::vector<std::string> warnings() const = 0;
};

template <class AnySimulator>
class ChainOf final : public Chain {
 public:
  template <class... Arguments>
  explicit ChainOf(const Arguments&... arguments) : simulator_(arguments...) {}

  void step() override { simulator_.step(); }
  void serialize(Archive& archive) override { simulator_.serialize(archive); }
  [[nodiscard]] std::uint64_t warmup_done() const override { return simulator_.warmup_done(); }
  [[nodiscard]] const System& system() const override { return simulator_.system(); }
  [[nodiscard]] const Report& report() const override { return simulator_.report(); }
  [[nodiscard]] const Binning& bins() const override { return simulator_.bins(); }
  [[nodiscard]] std::vector<std::string> warnings() const override { return simulator_.warnings(); }

 private:
  AnySimulator simulator_;
};

using ChainMaker =
    std::function<std::unique_ptr<Chain>(std::uint32_t realization, std::uint64_t stream)>;

}  // namespace detail

/// One set of physical parameters; see make_point.
struct ScanPoint {
  /// The physics. With the lattice it decides the random streams and which checkpoint fits.
  Parameters parameters{};
  Parameters notes{};  ///< Only copied to the result.

  // make_point fills in the rest for run_scan. It is no part of the stable interface.
  std::uint64_t lattice_checksum = 0;
  double bytes = 0;                ///< The memory of one running chain.
  std::uint32_t realizations = 0;  ///< Of the disorder; 0 if there is none.
  /// Called from any thread.
  detail::ChainMaker make_chain{};
  detail::ChainMaker make_chain_of_release_1_0{};  ///< With Defaults::release_1_0.
};

namespace detail {

/// @throws InputError
inline std::unique_ptr<Chain> chain_of(const ScanPoint& point, Defaults defaults,
                                       std::uint32_t realization, std::uint64_t stream) {
  const ChainMaker& make =
      defaults == Defaults::release_1_0 ? point.make_chain_of_release_1_0 : point.make_chain;
  if (!make) refuse("a point is empty; create it with make_point");
  return make(realization, stream);
}

}  // namespace detail

/// The names of the tables that the result of `point` will have. It builds one chain.
/// @throws InputError
inline std::vector<std::string> table_names(const ScanPoint& point) {
  const auto chain = detail::chain_of(point, Defaults::current, 0, 0);
  std::vector<std::string> names;
  for (const Report::Table& table : chain->report().tables()) names.push_back(table.name);
  return names;
}

}  // namespace meron
