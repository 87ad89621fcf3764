/// @file
/// The rows and fields of a text file.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/support/error.hpp"
#include "meron/support/text_file.hpp"
#include "meron/support/text_words.hpp"

namespace meron {
namespace detail {

/// In a file, Fortran's 1.0d0 is a number too.
inline std::optional<double> number_in_file(std::string_view field) {
  return number_in(field, "eEdD");
}

/// One line of a file.
struct TextRow {
  std::string_view file;
  std::size_t line = 0;
  std::string_view text{};                 ///< Without the comment and the dictionary.
  std::vector<std::string_view> fields{};  ///< Without empty ones at the end.
  std::string_view dictionary{};           ///< What networkx writes between braces.
  std::string_view label{};                ///< The entry in the index column of pandas or R.

  [[nodiscard]] std::string place() const { return concat(file, ", line ", line); }

  /// `what` names the field in a message.
  [[nodiscard]] double number(std::string_view field, std::string_view what) const {
    if (const auto value = number_in_file(field)) return *value;
    if (field.empty()) refuse(place(), ": the cell for the ", what, " is empty; fill it in");
    return parse_number(field, concat(place(), ": ", what));
  }

  [[nodiscard]] int whole_number(std::string_view field, std::string_view what, int lowest,
                                 int highest) const {
    const double value = number(field, what);
    if (value != std::floor(value) || value < lowest || value > highest) {
      refuse(place(), ": ", what, " = ", excerpt(field),
             " is not allowed; give a whole number from ", lowest, " to ", highest);
    }
    return static_cast<int>(value);
  }

  /// The number of cells that a spreadsheet would show, empty ones included.
  [[nodiscard]] std::size_t cells() const {
    for (const char separator : {';', ',', '\t'}) {
      const auto count = static_cast<std::size_t>(std::ranges::count(text, separator));
      if (count != 0) return std::max(count + 1, fields.size());
    }
    return fields.size();
  }
};

using Rows = std::span<const TextRow>;

/// Splits at each `separator` outside quotes, and trims blanks and quotes.
inline std::vector<std::string_view> cells_of(std::string_view line, char separator) {
  std::vector<std::string_view> cells;
  bool quoted = false;
  for (std::size_t start = 0, end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] == '"') quoted = !quoted;
    if (end < line.size() && (quoted || line[end] != separator)) continue;
    cells.push_back(trimmed(line.substr(start, end - start), " \t\""));
    start = end + 1;
  }
  return cells;
}

/// Semicolons separate fields; else commas do, unless they lie inside quotes or inside the words of
/// a line that has several (0 1 0,5), where they are decimal commas; else blanks do.
inline std::vector<std::string_view> fields_of(std::string_view line) {
  std::vector<std::string_view> fields;
  if (line.find(';') != std::string_view::npos) {
    fields = split(line, ";");
  } else {
    fields = cells_of(line, ',');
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

/// A comment starts with #, or with % at the start of a line. A spreadsheet's error must not pass
/// as one, nor a colour in a dictionary.
inline std::string_view without_comment(std::string_view line) {
  if (trimmed(line).starts_with('%')) return line.substr(0, line.find('%'));
  const bool in_braces = line.find('{') < line.find('#');
  const std::size_t start = std::min(line.find('#', in_braces ? line.find('}') : 0), line.size());
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.substr(start).starts_with(error)) return line;
  }
  return line.substr(0, start);
}

inline bool is_name(std::string_view field) {
  return !field.empty() && field.find_first_of("0123456789+-.") != 0 && !number_in_file(field);
}

/// The lines of a text that have fields. They point into this object.
class TextRows {
 public:
  /// Enough for the most links of a lattice, each in both directions.
  static constexpr std::size_t max_rows = (std::size_t{1} << 25) + 16;

  TextRows(std::string_view text, std::string_view name)
      : name_(clipped(name, 500)), text_(replace_all(text, "\xc2\xa0", " ")) {  // no-break space
    bool before_numbers = true;
    std::size_t number = 0;
    for (std::string_view rest = text_; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      TextRow row = row_of(line, ++number);
      if (row.fields.empty()) {
        const std::string_view comment = trimmed(line, " \t#%,;");
        if (before_numbers && !comment.empty()) last_comment_ = comment;
      } else if (!row.text.starts_with("sep=")) {  // a hint for Excel
        if (rows.size() == max_rows) {
          refuse("the file ", name_, " has more than the limit of ", max_rows,
                 " rows; check the path");
        }
        before_numbers = before_numbers && is_name(row.fields.front());
        rows.push_back(std::move(row));
      }
    }
  }
  TextRows(const TextRows&) = delete;
  TextRows& operator=(const TextRows&) = delete;
  ~TextRows() = default;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// The last line of comment before the numbers, where numpy writes the names of the columns.
  [[nodiscard]] std::string_view last_comment() const { return last_comment_; }

  std::vector<TextRow> rows;

 private:
  [[nodiscard]] TextRow row_of(std::string_view line, std::size_t number) const {
    TextRow row{.file = name_, .line = number, .text = without_comment(line)};
    const std::size_t brace = row.text.find('{');
    if (brace != std::string_view::npos && trimmed(row.text).ends_with('}') &&
        !is_name(trimmed(row.text, " \t\",;"))) {
      row.dictionary = trimmed(row.text.substr(brace));
      row.text = row.text.substr(0, row.text.substr(0, brace).find_last_not_of(" \t,;") + 1);
    }
    row.fields = fields_of(row.text);
    return row;
  }

  std::string name_;
  std::string text_;
  std::string_view last_comment_;
};

/// All fields as numbers, row by row.
inline std::vector<double> numbers_of(Rows rows, std::string_view name) {
  std::vector<double> numbers;
  bool has_point = false;
  std::string doubt;
  for (const TextRow& row : rows) {
    for (const std::string_view field : row.fields) {
      numbers.push_back(row.number(field, "value"));
      has_point = has_point || field.find('.') != std::string_view::npos;
    }
    if (!row.dictionary.empty()) numbers.push_back(row.number(row.dictionary, "value"));
    if (row.fields.size() != 2 || !doubt.empty()) continue;
    const std::string_view both(row.fields[0].data(), row.fields[1].data() + row.fields[1].size());
    if (number_in(replace_all(both, ",", "."))) doubt = concat(row.place(), ": ", excerpt(both));
  }
  if (!doubt.empty() && !has_point) {
    refuse(doubt, " may have a decimal comma; write a point, or a space between two numbers");
  }
  if (numbers.empty()) refuse("the file ", name, " holds no numbers; write one on each line");
  return numbers;
}

inline std::vector<double> parse_numbers(std::string_view text, std::string_view name) {
  const TextRows file(text, name);
  return numbers_of(file.rows, file.name());
}

}  // namespace detail

/// All numbers of a text file, row by row. Line ends, blanks, commas or semicolons separate them,
/// and # starts a comment. For one value per site, read_site_file also checks the layout.
/// @throws InputError, which names the line.
inline std::vector<double> read_numbers(const std::string& path) {
  return detail::parse_numbers(detail::read_text_file(path), path);
}

}  // namespace meron
