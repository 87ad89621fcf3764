// A chain that only draws random numbers, so that tests of scans compile and run fast.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "meron/run/point.hpp"
#include "meron/support/random.hpp"

// What the chains of a point share.
struct FakeSource {
  meron::Method method = meron::Method::worm;
  std::uint32_t state_format = 1;
  std::size_t rows = 0;  // of a table
  std::function<void()> on_step{};
  std::atomic<int> built = 0;
};

// "x" is uniform from r to r + 1 in realisation r, and 100 higher by another method than the worm.
class FakeChain final : public meron::detail::Chain {
 public:
  FakeChain(const FakeSource& source, std::uint32_t realization, std::uint64_t stream)
      : source_(source),
        offset_(realization + (source.method == meron::Method::worm ? 0 : 100)),
        system_{.graph = meron::hypercubic<1>({2}),
                .settings = {.beta = 1, .method = source.method, .warmup = 0}},
        random_(1, stream),
        bins_(2 + source.rows) {
    report_.set_first_channel(1);
    report_.add("x", [](meron::Averages means) { return means[0]; });
    if (source.rows == 0) return;
    report_.add_table("table", {{"row", std::vector<double>(source.rows)}},
                      [rows = source.rows](meron::Averages means) {
                        return std::vector<double>(rows, means[0]);
                      });
  }

  void step() override {
    if (source_.on_step) source_.on_step();
    std::vector<double> sums(bins_.channels());
    sums[0] = 1;
    sums[1] = offset_ + random_.uniform();
    bins_.add(sums);
  }
  void serialize(meron::Archive& archive) override {
    std::uint32_t format = source_.state_format;
    archive(format, random_, bins_);
    meron::Archive::expect(format == source_.state_format, "it is another sampler's");
  }
  [[nodiscard]] std::uint64_t warmup_done() const override { return 0; }
  [[nodiscard]] const meron::System& system() const override { return system_; }
  [[nodiscard]] const meron::Worldlines& worldlines() const override { std::abort(); }
  [[nodiscard]] const meron::Report& report() const override { return report_; }
  [[nodiscard]] const meron::Binning& bins() const override { return bins_; }
  [[nodiscard]] std::vector<std::string> warnings() const override { return {}; }

 private:
  const FakeSource& source_;
  double offset_;
  meron::System system_;
  meron::Random random_;
  meron::Report report_;
  meron::Binning bins_;
};

// Release 1.0 ran the chains of `old`.
inline meron::detail::ChainMaker fake_maker(FakeSource& current, FakeSource& old) {
  return [&](meron::Defaults defaults, std::uint32_t realization, std::uint64_t stream) {
    FakeSource& source = defaults == meron::Defaults::release_1_0 ? old : current;
    ++source.built;
    return std::make_unique<FakeChain>(source, realization, stream);
  };
}

inline meron::ScanPoint fake_point(FakeSource& source, std::uint32_t realizations = 0,
                                   int number = 0) {
  meron::ScanPoint point{.plan = {.bytes = 1e6}, .realizations = realizations};
  point.parameters.set("number", number);
  point.make_chain = fake_maker(source, source);
  return point;
}
