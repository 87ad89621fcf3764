#include "printing.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstddef>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <limits>
#include <sstream>
#include <string>
#include <variant>

#include "meron/run/scan_table.hpp"

namespace driver {
namespace {

// The user's word or else, as for a value within a range, the shortest that gives this β.
std::string typed_temperature(const Arguments& arguments, double beta) {
  const auto fits = [&](const std::string& word) {
    char* end = nullptr;
    return 1 / std::strtod(word.c_str(), &end) == beta && *end == '\0';
  };
  for (const std::string& word : arguments.items("temperature")) {
    if (fits(word)) return word;
  }
  for (int digits = std::numeric_limits<double>::digits10;; ++digits) {
    std::ostringstream word;
    word << std::setprecision(digits) << 1 / beta;
    if (fits(word.str()) || digits == std::numeric_limits<double>::max_digits10) return word.str();
  }
}

meron::Parameters shown_parameters(const Arguments& arguments, const meron::Parameters& parameters,
                                   int descriptor) {
  if (::isatty(descriptor) == 0 || !arguments.has("temperature")) return parameters;
  meron::Parameters shown;
  for (const auto& [name, value] : parameters) {
    if (name == "beta") {
      shown.set("temperature", typed_temperature(arguments, std::get<double>(value)));
    } else {
      shown.set(name, value);
    }
  }
  return shown;
}

// 0 if the terminal does not tell.
std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

}  // namespace

void print_for_people(const Arguments& arguments, const meron::ScanResult& scan, bool with_tables) {
  meron::ScanResult shown;
  for (const meron::PointResult& point : scan.points) {
    shown.points.push_back(
        {.parameters = shown_parameters(arguments, point.parameters, STDOUT_FILENO),
         .result = point.result});
    if (!with_tables) shown.points.back().result.tables.clear();
  }
  if (shown.points.size() > 1 && ::isatty(STDOUT_FILENO) != 0) {
    std::cout << meron::to_table(shown, terminal_width());
  } else {
    std::cout << shown;
  }
}

void print_warnings(const Arguments& arguments, const meron::ScanResult& scan) {
  for (const meron::PointResult& point : scan.points) {
    if (scan.points.size() > 1 && !point.result.warnings.empty()) {
      std::cerr << "meron: "
                << to_string(shown_parameters(arguments, point.parameters, STDERR_FILENO)) << '\n';
    }
    for (const std::string& warning : point.result.warnings) {
      if (warning != scan.failure) std::cerr << "meron: warning: " << warning << '\n';
    }
  }
}

}  // namespace driver
