#include "request.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "exact_scan.hpp"
#include "input.hpp"
#include "meron/run/scan.hpp"
#include "methods.hpp"
#include "order_option.hpp"
#include "output.hpp"
#include "plans.hpp"
#include "scans.hpp"

namespace driver {
namespace {

// The tables that --csv will write. The exact solver has those of a chain.
std::set<std::string> tables_for_csv(const Request& request) {
  std::set<std::string> names;
  if (!request.arguments.has("csv")) return names;
  if (!request.arguments.has("measure") && !request.arguments.own_observables) return names;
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
    std::vector<Problem> problems = request.problems;
    for (Problem& problem : problems) problem.own = nullptr;  // a chain may refuse them
    add(monte_carlo_points(problems));
  } catch (const meron::InputError&) {
    return names;  // No chain can run this. The files are checked again before they are written.
  }
  return names;
}

meron::ScanResult completed(meron::ScanResult scan, const Request& request) {
  for (meron::PointResult& point : scan.points) {
    point.thermal_parameter = request.arguments.has("temperature") ? "temperature" : "beta";
  }
  return with_remarks(std::move(scan), request.problems);
}

}  // namespace

Request request_of(Arguments arguments, std::chrono::steady_clock::time_point start) {
  arguments.unpack_set();
  if (const auto path = arguments.text("config")) arguments.fill_from(read_config_file(*path));
  for (const Arguments& own : per_model(arguments)) own.check();
  expand_scans(arguments);
  Arguments filled = arguments;
  read_order_file(filled);
  Request request{start, arguments, scan_options_of(arguments), problems_of(filled)};
  request.options.points_of_size = [filled](const std::vector<int>& size) {
    Arguments other = filled;
    other.set("size", {meron::detail::size_text(size)});
    return monte_carlo_points(problems_of(other));
  };
  request.options.keep_bins = arguments.has("bins");
  if (!is_exact(arguments)) {
    request.points = monte_carlo_points(request.problems);
    return request;
  }
  for (const char* option : {"bins", "table-bins", "max-merons", "meron-weight"}) {
    if (const auto value = arguments.text(option)) {
      meron::input::refuse(option, " = '", *value,
                           "' does not apply to method = exact; leave it out");
    }
  }
  return request;
}

void check_outputs(const Request& request) {
  check_outputs(request.arguments, tables_for_csv(request));
}

meron::ScanResult run_request(const Request& request, std::ostream& log) {
  meron::ScanOptions options = request.options;
  const bool first_rank = options.communicator == nullptr || options.communicator->rank() == 0;
  if (first_rank) print_remarks(request.problems, log);
  if (is_exact(request.arguments)) {
    if (!first_rank) return {};
    return completed(solve_exactly(request.problems, options), request);
  }
  if (options.max_time) {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - request.start;
    options.max_time = std::max(*options.max_time - spent.count(), 1e-9);
  }
  if (first_rank) print_plans(request.problems, request.points, log);
  return completed(meron::run_scan(request.points, options), request);
}

}  // namespace driver
