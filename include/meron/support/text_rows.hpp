/// @file
/// Numbers in users' text: single ones, and rows of them in a file.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "meron/support/error.hpp"
#include "meron/support/text_file.hpp"

namespace meron {
namespace detail {

inline constexpr std::string_view blanks = " \t";

inline std::string_view trimmed(std::string_view text, std::string_view unwanted = blanks) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

/// The finite number that all of `text` spells, whatever the locale.
inline std::optional<double> number_in(std::string_view text) {
  const std::string plain = replace_all(trimmed(text), "\xe2\x88\x92", "-");  // the minus sign
  const char* first = plain.data() + (plain.starts_with('+') && !plain.starts_with("+-") ? 1 : 0);
  const char* last = plain.data() + plain.size();
  double value = 0;
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// The start of `text` in quotes, for a message.
inline std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  return concat("'", text.substr(0, longest), text.size() > longest ? "...'" : "'");
}

/// The finite number that `text` spells. `name` says where the text is from, and starts a message.
/// @throws InputError, which names a decimal comma.
inline double parse_number(std::string_view text, std::string_view name) {
  if (const auto value = number_in(text)) return *value;
  if (const std::string dotted = replace_all(text, ",", "."); number_in(dotted)) {
    refuse(name, " = ", excerpt(text), " has a decimal comma; write ", dotted);
  }
  refuse(name, " = ", excerpt(text), " is not a finite number; write one such as 2, -0.5 or 1e-3");
}

/// The fields of one line of a file.
struct TextRow {
  std::string place;  ///< "file, line 3"
  std::vector<std::string_view> fields;
};

/// Splits at any of `separators`, and trims blanks and quotes.
inline std::vector<std::string_view> split(std::string_view line, std::string_view separators) {
  std::vector<std::string_view> fields;
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find_first_of(separators, start), line.size());
    fields.push_back(trimmed(line.substr(start, end - start), " \t\""));
    start = end + 1;
  }
  return fields;
}

/// Semicolons separate fields; else commas do, unless they lie inside quotes or inside the words of
/// a line that has several (0 1 0,5), where they are decimal commas; else blanks do.
inline std::vector<std::string_view> fields_of(std::string_view line) {
  std::vector<std::string_view> fields;
  if (line.find(';') != std::string_view::npos) {
    fields = split(line, ";");
  } else {
    bool quoted = false;
    for (std::size_t start = 0, end = 0; end <= line.size(); ++end) {
      if (end < line.size() && line[end] == '"') quoted = !quoted;
      if (end < line.size() && (quoted || line[end] != ',')) continue;
      fields.push_back(trimmed(line.substr(start, end - start), " \t\""));
      start = end + 1;
    }
    const auto has_words = [](std::string_view field) {
      return field.find_first_of(blanks) != std::string_view::npos;
    };
    if (std::ranges::any_of(fields, has_words)) {
      fields = split(line, blanks);
      std::erase(fields, std::string_view{});
    }
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A comment starts with #, but so does a spreadsheet's error, which must not pass as one.
inline std::string_view without_comment(std::string_view line) {
  const std::size_t start = std::min(line.find('#'), line.size());
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.substr(start).starts_with(error)) return line;
  }
  return line.substr(0, start);
}

/// Calls `visit(TextRow)` for each line that has fields.
template <class Visit>
void each_row(std::string_view text, std::string_view name, Visit visit) {
  const std::string plain = replace_all(text, "\xc2\xa0", " ");  // the no-break space
  std::size_t number = 0;
  for (std::string_view rest = plain; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    const TextRow row{concat(name, ", line ", ++number), fields_of(without_comment(line))};
    if (!row.fields.empty()) visit(row);
  }
}

inline std::vector<double> parse_numbers(std::string_view text, std::string_view name) {
  std::vector<double> numbers;
  bool has_point = false;
  std::string doubt;
  each_row(text, name, [&](const TextRow& row) {
    for (const std::string_view field : row.fields) {
      numbers.push_back(parse_number(field, row.place + ": value"));
      has_point = has_point || field.find('.') != std::string_view::npos;
    }
    if (row.fields.size() != 2 || !doubt.empty()) return;
    const std::string_view both(row.fields[0].data(), row.fields[1].data() + row.fields[1].size());
    if (number_in(replace_all(both, ",", "."))) doubt = concat(row.place, ": ", excerpt(both));
  });
  if (!doubt.empty() && !has_point) {
    refuse(doubt, " may have a decimal comma; write a point, or a space between two numbers");
  }
  if (numbers.empty()) refuse("the file ", name, " holds no numbers; write one on each line");
  return numbers;
}

}  // namespace detail

/// All numbers of a text file, row by row. Line ends, blanks, commas or semicolons separate them,
/// and # starts a comment.
/// @throws InputError, which names the line.
inline std::vector<double> read_numbers(const std::string& path) {
  return detail::parse_numbers(detail::read_text_file(path), path);
}

}  // namespace meron
