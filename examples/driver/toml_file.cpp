#include "toml_file.hpp"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <sstream>

#include "meron/support/text_file.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

constexpr int most_key_parts = 16;
constexpr int deepest_nesting = 16;

bool has_decimal_comma(std::string_view line) {
  const auto digit = [&](std::size_t k) {
    return std::isdigit(static_cast<unsigned char>(line[k])) != 0;
  };
  for (std::size_t k = 1; k + 1 < line.size(); ++k) {
    if (line[k] == ',' && digit(k - 1) && digit(k + 1)) return true;
  }
  return false;
}

// Other characters than ASCII become '?': they may be invisible, or not even UTF-8.
std::string printable_line(const std::string& text, std::size_t number) {
  std::istringstream lines(text);
  std::string line;
  for (std::size_t k = 0; k < number; ++k) std::getline(lines, line);
  std::ranges::replace_if(line, [](unsigned char c) { return c > '~'; }, '?');
  return line;
}

std::string quoted_line(const std::string& path, const std::string& text, std::size_t number) {
  return concat(path, ", line ", number, ": ", meron::input::excerpt(printable_line(text, number)));
}

// The length of the string in quotes with which `text` starts.
std::size_t string_length(std::string_view text) {
  const char quote = text.front();
  const std::string mark(text.starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t end = mark.size();
  while (end < text.size() && !text.substr(end).starts_with(mark)) {
    end += quote == '"' && text[end] == '\\' ? 2U : 1U;
  }
  // The content of a long string may end in quotes of its own.
  return std::min(mark.size() == 3 ? text.find_first_not_of(quote, end) : end + 1, text.size());
}

// The string, comment, word or single sign with which `text` starts.
std::string_view first_token(std::string_view text) {
  if (text.front() == '"' || text.front() == '\'') return text.substr(0, string_length(text));
  if (text.front() == '#') return text.substr(0, text.find('\n'));
  return text.substr(0, std::max<std::size_t>(text.find_first_of(" \t\n\"'#.,=[]{}"), 1));
}

bool exceeds_toml_integers(std::string_view word) {
  constexpr std::string_view largest = "9223372036854775807";
  return word.find_first_not_of("0123456789") == std::string_view::npos &&
         (word.size() > largest.size() || (word.size() == largest.size() && word > largest));
}

// toml++ recurses once for each part of a key, without a limit.
std::string guarded(const std::string& path, const std::string& text) {
  std::string result;
  int parts = 1;
  int depth = 0;
  bool starts_value = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view token = first_token(rest);
    rest.remove_prefix(token.size());
    const auto is = [&](std::string_view signs) { return token.find_first_of(signs) == 0; };
    parts = is("\n,=[]{}") ? 1 : parts + (is(".") ? 1 : 0);
    depth += is("[{") ? 1 : 0;
    depth -= is("]}") && depth > 0 ? 1 : 0;
    if (parts > most_key_parts || depth > deepest_nesting) {
      const auto line = static_cast<std::size_t>(std::ranges::count(result, '\n')) + 1;
      refuse(quoted_line(path, text, line), " is beyond the limits of ", most_key_parts,
             " dotted parts in a key and ", deepest_nesting, " nested brackets; write it flatter");
    }
    const bool too_large = starts_value && exceeds_toml_integers(token) && !rest.starts_with('.');
    result += too_large ? concat("\"", token, "\"") : token;
    if (!is(" \t")) starts_value = is("=");
  }
  return result;
}

}  // namespace

toml::table read_toml_file(const std::string& path, std::string_view good_lines) {
  return parse_toml(meron::input::read_text_file(path), path, good_lines);
}

toml::table parse_toml(const std::string& text, const std::string& path,
                       std::string_view good_lines) {
  try {
    return toml::parse(guarded(path, text), path);
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string line = printable_line(text, number);
    const std::string place = quoted_line(path, text, number);
    if (has_decimal_comma(line.substr(0, line.find_first_of("#[\"'")))) {
      refuse(place, " has a decimal comma; write a point, or put a list in [ ]");
    }
    refuse(place, " is not TOML (", meron::input::clipped(error.description(), 200),
           "); write UTF-8 lines like ", good_lines);
  }
}

std::string place_of(const toml::key& key) {
  const toml::source_region& source = key.source();
  return concat(source.path ? *source.path : "", ", line ", source.begin.line, ": ",
                meron::input::clipped(key.str()));
}

}  // namespace driver
