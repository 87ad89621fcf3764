// The protocol between ranks. No scan here has a time limit, so one that waits in vain never ends.

#include <atomic>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "run/fake_chain.hpp"
#include "run/fake_ranks.hpp"
#include "run/scratch_folder.hpp"
#include "support/catch.hpp"

namespace ranks_test {
using namespace meron;
using Ending = ScanResult::Ending;

constexpr std::uint64_t endless = 1'000'000'000'000;

TEST_CASE("an exception on a worker rank ends the scan with the results so far") {
  std::atomic<int> steps_of_rank_1 = 0;
  FakeSource sound;
  FakeSource counted{.on_step = [&] { ++steps_of_rank_1; }};
  const auto results = on_fake_ranks(3, [&](FakeRank& rank) {
    const bool fails = rank.rank() == 1;
    const auto should_stop = [&] {
      if (fails && steps_of_rank_1 > 500) throw std::runtime_error("no luck");
      return false;
    };
    return run_scan(
        {fake_point(fails ? counted : sound)},
        {.sweeps = endless, .chains = 3, .communicator = &rank, .should_stop = should_stop});
  });
  CHECK(results[0].ending == Ending::failed);
  CHECK(results[0].failure == "rank 1 failed: no luck");
  CHECK(results[1].failure == results[0].failure);
  CHECK(results[2].ending == Ending::finished);
  const PointResult& point = results[0].points.at(0);
  CHECK_FALSE(point.complete);
  CHECK(point.result["x"].mean.value() == Approx(0.5).margin(0.06));
  CHECK(point.samples[0].chains[1].count() > 500);  // the failing rank has handed its chain in
}

TEST_CASE("a rank that cannot send its chain ends the scan, and serves the next") {
  FakeSource source;
  std::string failure;
  const auto results = on_fake_ranks(2, [&](FakeRank& rank) {
    const ScanOptions options{.sweeps = 300, .chains = 2, .communicator = &rank};
    rank.before_send = [&](const std::string& bytes) {
      if (rank.rank() == 1 && bytes.size() > 1000) throw std::runtime_error("too large");
    };
    const ScanResult first = run_scan({fake_point(source)}, options);
    if (rank.rank() == 0) failure = first.failure;
    rank.before_send = nullptr;
    return run_scan({fake_point(source)}, options);
  });
  CHECK(failure == "rank 1 failed: too large");
  CHECK(results[0].points.at(0).result ==
        run_scan({fake_point(source)}, {.sweeps = 300, .chains = 2}).points[0].result);
}

TEST_CASE("a chain on a worker rank may throw anything") {
  FakeSource sound;
  FakeSource broken{.on_step = [] { throw 7; }};
  const auto results = on_fake_ranks(2, [&](FakeRank& rank) {
    return run_scan({fake_point(rank.rank() == 1 ? broken : sound)},
                    {.sweeps = endless, .chains = 2, .communicator = &rank});
  });
  CHECK_THAT(results[0].failure, Contains("no std::exception"));
}

TEST_CASE("no rank waits for one that never comes to the scan") {
  FakeSource source;
  for (const int absent : {0, 1}) {
    const auto results = on_fake_ranks(2, [&](FakeRank& rank) {
      if (rank.rank() == absent) return ScanResult{};
      return run_scan({fake_point(source)}, {.sweeps = endless, .communicator = &rank});
    });
    CHECK_THAT(results[absent == 0 ? 1 : 0].failure,
               Contains("rank " + std::to_string(absent) + " ended before the scan did"));
  }
}

TEST_CASE("a checkpoint of release 1.0 carries on by its own method, on all ranks") {
  FakeSource old{.method = Method::bridge};
  FakeSource current;
  const ScratchFolder folder;
  static_cast<void>(
      run_scan({fake_point(old)}, {.sweeps = 100, .chains = 1, .checkpoint = folder.path()}));

  std::vector points{fake_point(current), fake_point(current, 0, 1)};
  for (ScanPoint& point : points) point.make_chain = fake_maker(current, old);
  const ScanOptions plain{.sweeps = 300, .chains = 3};
  const ScanResult expected = run_scan({fake_point(old), fake_point(current, 0, 1)}, plain);
  for (int run = 0; run < 2; ++run) {  // the second time, the folder has points of both kinds
    const ScanResult scan = on_fake_ranks(3, [&](FakeRank& rank) {
      ScanOptions options = plain;
      options.checkpoint = folder.path();
      options.communicator = &rank;
      return run_scan(points, options);
    })[0];
    CHECK(scan.points.at(0).parameters["method"].text() == "bridge");
    CHECK(scan.points.at(1).parameters["method"].text() == "worm");
    for (std::size_t p = 0; p < 2; ++p) CHECK(scan.points[p].result == expected.points[p].result);
  }
  CHECK(run_scan(points, plain).points[0].parameters["method"].text() == "worm");
}

TEST_CASE("a checkpoint of release 1.0 is known by its states if the method has the same name") {
  std::atomic<int> old_steps = 0;
  FakeSource old{.on_step = [&] { ++old_steps; }};
  FakeSource current{.state_format = 2};
  ScanPoint point = fake_point(current);
  point.make_chain = fake_maker(current, old);
  for (const bool released : {true, false}) {
    const ScratchFolder folder;
    static_cast<void>(run_scan({released ? fake_point(old) : point},
                               {.sweeps = 100, .chains = 1, .checkpoint = folder.path()}));
    old_steps = 0;
    CHECK(run_scan({point}, {.sweeps = 300, .chains = 2, .checkpoint = folder.path()}).ending ==
          Ending::finished);
    CHECK(old_steps == (released ? 500 : 0));
  }
}

TEST_CASE("the ranks of a node share its memory") {
  FakeSource source;
  ScanPoint point = fake_point(source);
  point.plan.bytes = 1e9;
  FakeRank::Post post;
  post.boxes.resize(4);
  FakeRank rank(post, 0);
  ScanOptions options{.chains = 64, .threads = 16};
  const std::vector facts{detail::PointFacts(point, Defaults::current, options)};
  CHECK(detail::ScanPlan(facts, options, 13e9).threads() == 8);  // 1.5 GB each, with a saved copy
  options.communicator = &rank;
  CHECK(detail::ScanPlan(facts, options, 13e9).threads() == 2);
  CHECK_THROWS_WITH(detail::ScanPlan(facts, options, 5e9), Contains("fewer ranks per node"));
  options.max_total_memory = 13e9;
  CHECK(detail::ScanPlan(facts, options, 5e9).threads() == 8);
}

}  // namespace ranks_test
