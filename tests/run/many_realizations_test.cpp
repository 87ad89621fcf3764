// Averages whose realisations run one by one, and a set-up that can be stopped.

#include <atomic>
#include <chrono>
#include <cstdint>
#include <thread>
#include <vector>

#include "meron/run/coordinator.hpp"
#include "meron/run/scan.hpp"
#include "run/fake_chain.hpp"
#include "run/scratch_folder.hpp"
#include "support/catch.hpp"

namespace many_realizations_test {
using namespace meron;
using Ending = ScanResult::Ending;

TEST_CASE("realisations that run one by one give the average of their own chains") {
  FakeSource source;
  const std::vector points{fake_point(source, 70)};
  std::vector<Result> results;
  for (std::uint32_t r = 0; r < 70; ++r) {
    std::vector<Binning> chains;
    for (std::uint32_t c = 0; c < 2; ++c) {
      FakeChain chain(source, r, detail::Identity(points[0]).stream(r, c));
      for (int sweep = 0; sweep < 120; ++sweep) chain.step();
      chains.push_back(chain.bins());
    }
    results.push_back(analyse(FakeChain(source, r, 0).report(), chains));
  }
  const Result expected = average_realizations(results);

  ScanOptions options{.sweeps = 120, .chains = 2, .threads = 3};
  const PointResult with_bins = run_scan(points, options).points[0];
  CHECK(with_bins.result == expected);
  CHECK(with_bins.samples.at(69).chains.at(1).count() == 120);
  options.keep_bins = false;
  const PointResult without = run_scan(points, options).points[0];
  CHECK(without.result == expected);
  CHECK(without.samples.empty());

  // The second run adds a chain to realisations whose first is at the goal.
  const ScratchFolder folder;
  options.checkpoint = folder.path();
  for (options.chains = 1; options.chains <= 2; ++options.chains) {
    const bool same = run_scan(points, options).points[0].result == expected;
    CHECK(same == (options.chains == 2));
  }
  options.chains = 2;
  options.should_stop = [] { return true; };
  CHECK(run_scan(points, options).points[0].result == expected);
}

TEST_CASE("chains that do not fit into memory start again, to the same numbers") {
  FakeSource source;
  const std::vector points{fake_point(source, 10)};
  // The error of x is 1/√(12 N), and its mean is 5.
  ScanOptions options{.chains = 2, .target_error = {{"x", 3.4e-4}}, .threads = 2};
  const PointResult roomy = run_scan(points, options).points[0];
  CHECK(roomy.parameters["sweeps"].text() != "1024");
  options.max_total_memory = 4e6;
  for (const bool keep_bins : {true, false}) {
    options.keep_bins = keep_bins;
    CHECK(run_scan(points, options).points[0].result == roomy.result);
  }
}

TEST_CASE("memory follows the running chains, and a stopped average uses what it has") {
  std::atomic<int> steps = 0;
  FakeSource source{.rows = 100, .on_step = [&] { ++steps; }};
  const std::vector points{fake_point(source, 5000)};
  ScanOptions options{
      .sweeps = 100, .max_time = 1e6, .threads = 2, .max_total_memory = 3e8, .should_stop = [&] {
        return steps > 4000;
      }};
  CHECK_THROWS_WITH(run_scan(points, options), Contains("keep no bins"));
  options.keep_bins = false;
  const ScanResult scan = run_scan(points, options);
  CHECK(scan.ending == Ending::stopped);
  CHECK(source.built < 500);
  const PointResult& point = scan.points[0];
  CHECK_FALSE(point.complete);
  CHECK(point.result["x"].error > 0);
  CHECK_THAT(point.result.warnings.end()[-2], Contains("of the 5000 realizations"));
}

TEST_CASE("under a time limit each realisation leaves when it has had its share") {
  FakeSource source;
  const ScanOptions options{.chains = 1, .max_time = 100, .keep_bins = false};
  const ScanPoint point = fake_point(source, 100);
  std::vector<detail::PointState> states;
  states.emplace_back(detail::PointFacts(point, Defaults::current, options), options,
                      detail::Pace::forgetful);
  detail::Schedule schedule(states, options, 1);
  const std::atomic<bool> stop = false;
  for (std::uint32_t r = 0; r < 100; ++r) {  // on a clock by which each takes a second
    detail::Task task = schedule.take(r);
    REQUIRE(task.realization == r);
    REQUIRE(task.share == Approx(1));
    task.share = 0;
    states[0].record(r, detail::perform(task, {point}, stop, [](std::uint64_t) {}));
    schedule.give_back(task.job, r + 1.001);
  }
  const PointResult result = states[0].take_result("");
  CHECK(result.complete);
  CHECK(result.parameters["sweeps"].text() == "200");
  CHECK(result.result["x"].mean.value() == Approx(50).margin(0.01));
  CHECK(schedule.take(99.9).fewest_sweeps == 400);  // without its state, it must get much further
}

TEST_CASE("a scan that is stopped at once builds no realisations") {
  for (const std::uint32_t realizations : {60U, 6000U}) {
    FakeSource source;
    const ScanResult scan =
        run_scan({fake_point(source, realizations)}, {.should_stop = [] { return true; }});
    CHECK(source.built <= 2);
    CHECK_FALSE(scan.points[0].result["x"].mean);
    CHECK_THAT(scan.points[0].result.warnings.back(), Contains("unfinished after 0 sweeps"));
  }
}

TEST_CASE("a long set-up of many points heeds the time limit") {
  FakeSource source;
  std::vector points{fake_point(source), fake_point(source, 0, 1)};
  points[0].make_chain = [make = points[0].make_chain](Defaults defaults, std::uint32_t r,
                                                       std::uint64_t stream) {
    std::this_thread::sleep_for(std::chrono::milliseconds(600));
    return make(defaults, r, stream);
  };
  const ScanResult scan = run_scan(points, {.max_time = 0.1});
  CHECK(source.built == 1);
  CHECK(scan.ending == Ending::time_limit);
  CHECK_FALSE(scan.points.at(1).complete);
  CHECK(scan.points[1].parameters["number"].text() == "1");
}

}  // namespace many_realizations_test
