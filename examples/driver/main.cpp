// The meron program: reads the options, runs the scan, and writes the results.

#include <algorithm>
#include <chrono>
#include <csignal>
#include <exception>
#include <iostream>
#include <new>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fit_command.hpp"
#include "input.hpp"
#include "meron/run/progress.hpp"
#include "meron/run/scan.hpp"
#include "meron/run/signals.hpp"
#include "methods.hpp"
#include "output.hpp"
#include "plans.hpp"
#include "problems.hpp"
#include "ranks.hpp"
#include "scans.hpp"

namespace driver {
namespace {

constexpr int status_failed = 1;
constexpr int status_bad_input = 2;
constexpr int status_signal = 128;

const auto program_start = std::chrono::steady_clock::now();

struct Request {
  Arguments arguments;
  meron::ScanOptions options;
  std::vector<Problem> problems{};
  std::vector<meron::ScanPoint> points{};
};

// The tables that --csv will write. The exact solver has those of a chain.
std::set<std::string> tables_for_csv(const Request& request) {
  std::set<std::string> names;
  if (!request.arguments.has("csv") || !request.arguments.has("measure")) return names;
  const auto add = [&](const std::vector<meron::ScanPoint>& points) {
    for (const meron::ScanPoint& point : points) {
      for (const std::string& name : meron::table_names(point)) names.insert(name);
    }
  };
  if (!is_exact(request.arguments)) {
    add(request.points);
    return names;
  }
  try {
    add(monte_carlo_points(request.problems));
  } catch (const meron::InputError&) {
    return names;  // No chain can run this. The files are checked again before they are written.
  }
  return names;
}

// Empty if there is nothing to run.
std::optional<Request> read_request(const std::vector<std::string>& words, bool first_rank) {
  auto [arguments, answer] = read_command_line(words);
  if (!answer.empty()) {
    if (first_rank) std::cout << answer;
    return std::nullopt;
  }
  if (const auto path = arguments.text("config")) arguments.fill_from(read_config_file(*path));
  arguments.check();
  expand_scans(arguments);
  Request request{arguments, scan_options_of(arguments), problems_of(arguments)};
  if (!is_exact(arguments)) {
    request.points = monte_carlo_points(request.problems);
  } else {
    for (const char* option : {"bins", "max-merons", "meron-weight"}) {
      if (const auto value = arguments.text(option)) {
        meron::input::refuse(option, " = '", *value,
                             "' does not apply to method = exact; leave it out");
      }
    }
  }
  if (first_rank) check_outputs(arguments, tables_for_csv(request));
  return request;
}

int simulate(Request& request, Ranks& ranks) {
  const meron::StopSignals signals;
  if (std::optional<double>& limit = request.options.max_time) {  // reading the input counts too
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - program_start;
    limit = std::max(*limit - spent.count(), 1e-9);
  }
  request.options.keep_bins = request.arguments.has("bins");
  // A reader of the progress that goes away must not take the results with it.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  if (ranks.own() == 0) print_plans(request.problems, request.points);
  request.options.communicator = ranks.communicator();
  request.options.should_stop = meron::StopSignals::raised;
  request.options.on_progress = meron::ProgressPrinter();
  const meron::ScanResult scan =
      with_remarks(meron::run_scan(request.points, request.options), request.problems);
  if (ranks.own() != 0) return 0;

  using Ending = meron::ScanResult::Ending;
  if (!write_outputs(request.arguments, scan) || scan.ending == Ending::failed)
    return status_failed;
  if (scan.ending != Ending::stopped) return 0;
  return status_signal + (meron::StopSignals::raised() ? meron::StopSignals::received() : SIGTERM);
}

int run(const std::vector<std::string>& words, Ranks& ranks) {
  std::optional<Request> request;
  std::exception_ptr error;
  try {
    request = read_request(words, ranks.own() == 0);
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  // One rank tells what is wrong, and its status becomes that of mpirun.
  if (ranks.first_where(error != nullptr).value_or(ranks.own()) != ranks.own()) return 0;
  if (error) std::rethrow_exception(error);

  if (!request) return 0;
  if (ranks.own() == 0) print_remarks(request->problems);
  if (!is_exact(request->arguments)) return simulate(*request, ranks);
  if (ranks.own() != 0) return 0;
  const meron::ScanResult scan = with_remarks(solve_exactly(request->problems), request->problems);
  return write_outputs(request->arguments, scan) ? 0 : status_failed;
}

}  // namespace
}  // namespace driver

int main(int argc, char** argv) {
  static_cast<void>(
      std::signal(SIGXFSZ, SIG_IGN));  // a file size limit is reported as a full disk is
  std::optional<driver::Ranks> ranks;  // outlives the message, which mpirun might otherwise cut off
  try {
    if (argc > 1 && std::string(argv[1]) == "fit") return driver::fit_command(argc - 1, argv + 1);
    return driver::run({argv + 1, argv + argc}, ranks.emplace());
  } catch (const meron::InputError& error) {
    std::cerr << "meron: " << error.what() << '\n';
    return driver::status_bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "meron: out of memory; use a smaller size or beta, or fewer chains\n";
  } catch (const std::exception& error) {
    std::cerr << "meron: " << error.what() << '\n';
  }
  return driver::status_failed;
}
