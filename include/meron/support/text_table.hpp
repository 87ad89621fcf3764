/// @file
/// Rows as a table: the names of the columns, and the index columns of pandas and R.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/support/text_rows.hpp"

namespace meron::detail {

/// A column's name without case, punctuation and unit: "Site_1" is site1, and "mu (eV)" is mu.
inline std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name.substr(0, name.find_first_of("([", 1)));
  std::erase_if(plain, [](char c) {
    return std::string_view(" \t_-.:'\"$\\{}()[]").find(c) != std::string_view::npos;
  });
  return plain;
}

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Whether the fields are `first`, `first` + 1, ..., as pandas numbers columns without names.
inline bool counts_from(int first, std::span<const std::string_view> fields) {
  return std::ranges::all_of(fields,
                             [&](std::string_view field) { return field == concat(first++); });
}

/// Whether the first column is `first`, `first` + 1, ...
inline bool counts_from(int first, Rows rows) {
  return std::ranges::all_of(
      rows, [&](const TextRow& row) { return number_in_file(row.fields.front()) == first++; });
}

inline std::size_t widest(Rows rows) {
  std::size_t width = 0;
  for (const TextRow& row : rows) width = std::max(width, row.fields.size());
  return width;
}

inline bool all_have_width(std::size_t width, Rows rows) {
  return std::ranges::all_of(rows, [&](const TextRow& row) { return row.fields.size() == width; });
}

/// Whether a column holds only remarks: words, or nothing.
inline bool holds_only_words(Rows rows, std::size_t column) {
  return std::ranges::all_of(rows, [&](const TextRow& row) {
    const std::string_view field = row.fields.at(column);
    return field.empty() || is_name(field);
  });
}

struct TableHeader {
  std::vector<std::string_view> names{};  ///< Empty if the columns have none, or mere numbers.
  std::string place{};
};

/// What separates the cells of a line, or a blank if it has none.
inline char separator_of(std::string_view line) {
  for (const char separator : {';', ',', '\t'}) {
    if (line.find(separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

/// The cells of a row in a table with this separator, without empty ones at the end beyond `width`.
/// They may hold blanks, within quotes if blanks separate them.
inline std::vector<std::string_view> cells_in(const TextRow& row, char separator,
                                              std::size_t width = 0) {
  auto cells = cells_of(row.text, separator);
  if (separator == ' ') std::erase(cells, std::string_view{});
  while (cells.size() > width && cells.back().empty()) cells.pop_back();
  return cells;
}

inline bool has_number(const TextRow& row) {
  return std::ranges::any_of(cells_in(row, separator_of(row.text)), [](std::string_view cell) {
    return number_in_file(cell).has_value();
  });
}

/// The names on a line above rows of `width` fields, or nothing. Names may hold blanks, and the
/// first may be empty.
inline std::vector<std::string_view> names_in(std::string_view line, std::size_t width) {
  const char separator = separator_of(line);
  std::vector<std::string_view> found;
  for (auto names : {cells_of(line, separator == ' ' ? '\n' : separator), fields_of(line)}) {
    while (!names.empty() && names.back().empty()) names.pop_back();
    if (names.empty()) continue;
    const auto first = names.begin() + (names.front().empty() ? 1 : 0);
    if (!std::all_of(first, names.end(), is_name)) continue;
    if (names.size() == width) return names;
    if (found.size() < 2) found = names;
  }
  return found;
}

/// The line ",0,1,2" that pandas writes above an index and columns without names.
inline std::vector<std::string_view> numbered_columns(Rows rows) {
  if (rows.size() < 2) return {};
  auto cells = split(rows.front().text, ",;\t");
  const auto numbers = std::span<const std::string_view>(cells).subspan(1);
  const bool fits = cells.size() > 1 && cells.front().empty() &&
                    (counts_from(0, numbers) || counts_from(1, numbers)) &&
                    all_have_width(cells.size(), rows.subspan(1));
  return fits ? cells : std::vector<std::string_view>{};
}

/// R's V1 and X1, and a spreadsheet's Column1, say no more than the position.
inline bool are_placeholders(std::span<const std::string_view> names) {
  std::size_t position = 0;
  return std::ranges::all_of(names, [&](std::string_view name) {
    const std::string plain = plain_name(name);
    const std::string number = concat(++position);
    return !is_name(name) ||
           (plain.ends_with(number) && is_one_of(plain.substr(0, plain.size() - number.size()),
                                                 {"v", "x", "var", "col", "column"}));
  });
}

/// The line of names among the lines before `end`, which all start with a word, and the names. It
/// is the last of them, unless the rows start with labels: then it is the first that fits the next.
inline std::pair<std::size_t, std::vector<std::string_view>> find_names(Rows rows,
                                                                        std::size_t end) {
  if (end == rows.size() || !has_number(rows[end]) || has_number(rows[end - 1])) {
    for (std::size_t k = 0; k < end && k + 1 < rows.size(); ++k) {
      const char separator = separator_of(rows[k].text);
      const auto names = cells_in(rows[k], separator);
      if (names.size() > 1 && names_in(rows[k].text, names.size()) == names &&
          cells_in(rows[k + 1], separator, names.size()).size() == names.size()) {
        return {k, names};
      }
    }
  }
  if (end == rows.size() && has_number(rows.back())) return {};
  return {end - 1, names_in(rows[end - 1].text, end == rows.size() ? 0 : rows[end].fields.size())};
}

/// Removes from `rows` the names of the columns and any title above them. An index column without
/// a name moves to the rows' labels.
/// @throws InputError if a row does not have one field for each name.
inline TableHeader take_header(std::vector<TextRow>& rows) {
  const auto starts_with_name = [](const TextRow& row) {
    return is_name(row.fields[row.fields.front().empty() ? 1 : 0]);
  };
  auto body = std::ranges::find_if_not(rows, starts_with_name);
  TableHeader header;
  if (body == rows.begin()) {
    header.names = numbered_columns(rows);
    if (!header.names.empty()) ++body;
  } else {
    auto [line, names] = find_names(rows, static_cast<std::size_t>(body - rows.begin()));
    header.names = std::move(names);
    body = rows.begin() + static_cast<std::ptrdiff_t>(line) + 1;
  }
  if (header.names.empty()) return header;
  header.place = (body - 1)->place();
  const char separator = separator_of((body - 1)->text);
  rows.erase(rows.begin(), body);

  // R's write.table gives the quoted row names no cell in the header.
  const auto has_row_name = [&](const TextRow& row) {
    return cells_in(row, separator).size() != header.names.size() &&
           row.fields.size() == header.names.size() + 1 && row.text.starts_with('"') &&
           std::ranges::count(row.text, '"') == 2;
  };
  if (!rows.empty() && std::ranges::all_of(rows, has_row_name)) {
    header.names.insert(header.names.begin(), std::string_view{});
  }
  for (TextRow& row : rows) {
    // Under names, a cell may be empty or hold blanks.
    const bool aligned = separator == '\t' && row.fields.size() == header.names.size();
    if (auto cells = cells_in(row, separator, header.names.size());
        cells.size() == header.names.size() && (!aligned || std::ranges::count(cells, "") == 0)) {
      row.fields = std::move(cells);
    }
    if (row.fields.size() == header.names.size()) continue;
    refuse(row.place(), ": there are ", row.fields.size(), " fields but ", header.names.size(),
           " names of columns; fill in one for each, write no decimal comma, and start a title "
           "with #");
  }
  if (header.names.size() > 1 && is_one_of(plain_name(header.names.front()), {"", "unnamed0"})) {
    header.names.erase(header.names.begin());
    for (TextRow& row : rows) {
      row.label = row.fields.front();
      row.fields.erase(row.fields.begin());
    }
  }
  if (are_placeholders(header.names)) header.names.clear();
  return header;
}

/// The entries of a row's dictionary, such as {'weight': 0.5, 'sign': -1}.
inline std::vector<std::pair<std::string_view, std::string_view>> entries_of(const TextRow& row) {
  std::vector<std::pair<std::string_view, std::string_view>> entries;
  for (const std::string_view entry : split(trimmed(row.dictionary, "{}"), ",")) {
    const std::size_t colon = entry.find(':');
    if (colon == std::string_view::npos) continue;  // the rest of a tuple or of a string
    std::string_view value = trimmed(entry.substr(colon + 1));
    if (value.starts_with("np.") && value.ends_with(')')) {  // np.float64(0.5)
      value = trimmed(value.substr(value.find('(') + 1), ")");
    }
    entries.emplace_back(trimmed(entry.substr(0, colon), " '\""), trimmed(value, "'\""));
  }
  return entries;
}

/// Checks the number that a file gives to the first site.
inline void require_first_site(int first_site) {
  if (first_site != 0 && first_site != 1) {
    refuse("first-site = ", first_site, " is not allowed; give 0 or 1");
  }
}

}  // namespace meron::detail
