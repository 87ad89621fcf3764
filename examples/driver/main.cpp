// The meron program: reads the options, runs the scan, and writes the results.

#include <chrono>
#include <csignal>
#include <exception>
#include <iostream>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "input.hpp"
#include "meron/run/progress.hpp"
#include "meron/run/signals.hpp"
#include "output.hpp"
#include "ranks.hpp"
#include "request.hpp"
#include "result_text.hpp"

namespace driver {
namespace {

constexpr int status_failed = 1;
constexpr int status_bad_input = 2;
constexpr int status_signal = 128;

const auto program_start = std::chrono::steady_clock::now();

// Empty if there is nothing to run.
std::optional<Request> read_request(const std::vector<std::string>& words, bool first_rank) {
  const auto [arguments, answer] = read_command_line(words);
  if (!answer.empty()) {
    if (first_rank) std::cout << answer;
    return std::nullopt;
  }
  Request request = request_of(arguments, program_start);
  if (first_rank) check_outputs(request);
  return request;
}

int perform(Request& request, Ranks& ranks) {
  std::optional<meron::StopSignals> signals;
  if (!is_exact(request.arguments)) {
    signals.emplace();
    // A reader of the progress that goes away must not take the results with it.
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    request.options.should_stop = meron::StopSignals::raised;
    request.options.on_progress = meron::ProgressPrinter();
  }
  request.options.communicator = ranks.communicator();
  const meron::ScanResult scan = run_request(request, std::cerr);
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

  return request ? perform(*request, ranks) : 0;
}

}  // namespace
}  // namespace driver

int main(int argc, char** argv) {
  static_cast<void>(
      std::signal(SIGXFSZ, SIG_IGN));  // a file size limit is reported as a full disk is
  std::optional<driver::Ranks> ranks;  // outlives the message, which mpirun might otherwise cut off
  try {
    if (const auto analysis = driver::analyse({argv + 1, argv + argc})) {
      std::cerr << analysis->log;
      if (std::cout << analysis->text << std::flush) return 0;
      throw std::runtime_error("the standard output cannot be written");
    }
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
