/// @file
/// A MeronCounter without its type, so that the samplers compile once for all.
#pragma once

#include <cstdint>
#include <memory>

#include "meron/merons/sectors.hpp"

namespace meron::detail {

class AnyCounter {
 public:
  using Maker = std::unique_ptr<AnyCounter> (*)(const SectorOptions&);

  virtual ~AnyCounter() = default;
  [[nodiscard]] virtual double floor() const = 0;
  [[nodiscard]] virtual double sampled(double g) const = 0;
  [[nodiscard]] virtual double sampled(double g, double length) const = 0;
  [[nodiscard]] virtual int count() const = 0;
  [[nodiscard]] virtual bool allows(int change) const = 0;
  virtual void set_count(int count) = 0;
  virtual void tune(std::uint64_t step, double weight) = 0;
  virtual void serialize(Archive& archive) = 0;
};

template <MeronCounter Counter>
class CounterOf final : public AnyCounter {
 public:
  static std::unique_ptr<AnyCounter> make(const SectorOptions& options) {
    return std::make_unique<CounterOf>(options);
  }
  explicit CounterOf(const SectorOptions& options) : own_(options) {}

  [[nodiscard]] double floor() const override { return own_.floor(); }
  [[nodiscard]] double sampled(double g) const override { return own_.sampled(g); }
  [[nodiscard]] double sampled(double g, double length) const override {
    return own_.sampled(g, length);
  }
  [[nodiscard]] int count() const override { return own_.count(); }
  [[nodiscard]] bool allows(int change) const override { return own_.allows(change); }
  void set_count(int count) override { own_.set_count(count); }
  void tune(std::uint64_t step, double weight) override { own_.tune(step, weight); }
  void serialize(Archive& archive) override { own_.serialize(archive); }

 private:
  Counter own_;
};

/// The counter of a sampler: the user's own, or MeronSectors without a virtual call.
class Merons {
 public:
  Merons(const SectorOptions& options, AnyCounter::Maker own)
      : sectors_(options), own_(own != nullptr ? own(options) : nullptr) {}

  [[nodiscard]] double floor() const { return own_ ? own_->floor() : sectors_.floor(); }
  [[nodiscard]] double sampled(double g) const {
    return own_ ? own_->sampled(g) : sectors_.sampled(g);
  }
  [[nodiscard]] double sampled(double g, double length) const {
    if (own_) [[unlikely]] {
      return own_->sampled(g, length);
    }
    return sectors_.sampled(g, length);
  }
  [[nodiscard]] int count() const { return own_ ? own_->count() : sectors_.count(); }
  [[nodiscard]] bool allows(int change) const {
    return own_ ? own_->allows(change) : sectors_.allows(change);
  }
  void set_count(int count) { own_ ? own_->set_count(count) : sectors_.set_count(count); }
  void tune(std::uint64_t step, double weight) {
    own_ ? own_->tune(step, weight) : sectors_.tune(step, weight);
  }
  void serialize(Archive& archive) { own_ ? archive(*own_) : archive(sectors_); }

 private:
  MeronSectors sectors_;
  std::unique_ptr<AnyCounter> own_;
};

}  // namespace meron::detail
