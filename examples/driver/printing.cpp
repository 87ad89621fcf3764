#include "printing.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstddef>
#include <iostream>
#include <string>
#include <variant>

#include "meron/run/scan_table.hpp"
#include "meron/support/text_words.hpp"

namespace driver {
namespace {

// A terminal gets the temperature in the user's word, if that was no range.
meron::Parameters shown_parameters(const Arguments& arguments, const meron::PointResult& point,
                                   int descriptor) {
  if (::isatty(descriptor) == 0) return point.parameters;
  meron::Parameters shown = as_given(point);
  for (const std::string& word : arguments.items("temperature")) {
    const double beta = 1 / meron::input::number_in(word).value_or(-1);
    if (beta == std::get<double>(point.parameters["beta"].value)) shown.set("temperature", word);
  }
  return shown;
}

// 0 if the terminal does not tell.
std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

}  // namespace

meron::Parameters as_given(const meron::PointResult& point) {
  meron::Parameters shown;
  for (const auto& [name, value] : point.parameters) {
    const double* beta = name == "beta" ? std::get_if<double>(&value) : nullptr;
    if (beta != nullptr && point.thermal_parameter == "temperature") {
      shown.set("temperature", meron::detail::with_digits(1 / *beta, 15));
    } else {
      shown.set(name, value);
    }
  }
  return shown;
}

void print_for_people(const Arguments& arguments, const meron::ScanResult& scan, bool with_tables) {
  meron::ScanResult shown;
  for (const meron::PointResult& point : scan.points) {
    shown.points.push_back(
        {.parameters = shown_parameters(arguments, point, STDOUT_FILENO), .result = point.result});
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
      std::cerr << "meron: " << to_string(shown_parameters(arguments, point, STDERR_FILENO))
                << '\n';
    }
    for (const std::string& warning : point.result.warnings) {
      if (warning != scan.failure) std::cerr << "meron: warning: " << warning << '\n';
    }
  }
}

}  // namespace driver
