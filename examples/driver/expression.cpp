#include "expression.hpp"

#include <algorithm>
#include <cstddef>

#include "meron/support/text_words.hpp"

namespace driver {
namespace {

bool is_letter(char sign) { return (sign >= 'a' && sign <= 'z') || (sign >= 'A' && sign <= 'Z'); }
bool is_in_name(char sign) {
  return is_letter(sign) || sign == '_' || (sign >= '0' && sign <= '9');
}

// NOLINTBEGIN(misc-no-recursion): the length of the text bounds it
class Expression {
 public:
  Expression(std::string_view text, const std::function<double(std::string_view)>& value_of)
      : rest_(text), value_of_(&value_of) {}

  std::optional<double> value() {
    constexpr std::size_t longest = 400;
    if (rest_.size() > longest) return std::nullopt;
    const double found = sum();
    return sound_ && rest_.empty() ? std::optional(found) : std::nullopt;
  }

 private:
  bool take(char sign) {
    rest_ = meron::detail::trimmed(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view take_first(std::size_t count) {
    const std::string_view word = rest_.substr(0, count);
    rest_.remove_prefix(word.size());
    return word;
  }

  double sum() {
    for (double total = product();;) {
      const bool minus = take('-');
      if (!minus && !take('+')) return total;
      total += minus ? -product() : product();
    }
  }

  double product() {
    for (double total = factor(true);;) {
      const bool divides = take('/');
      if (!divides && !take('*')) return total;
      total = divides ? total / factor(false) : total * factor(true);
    }
  }

  // After a / a number cannot join a name, since 1/2L has two readings.
  double factor(bool may_join) {
    if (take('-')) return -factor(may_join);
    if (take('(')) {
      const double inner = sum();
      sound_ = take(')') && sound_;
      return inner;
    }
    if (starts_name()) {
      const auto length = std::ranges::find_if_not(rest_, is_in_name) - rest_.begin();
      return (*value_of_)(take_first(static_cast<std::size_t>(length)));
    }
    for (std::size_t length = std::min(rest_.find_first_not_of("0123456789.eE+-"), rest_.size());
         length > 0; --length) {
      const std::optional<double> number = meron::input::number_in(rest_.substr(0, length));
      if (!number) continue;
      take_first(length);
      return may_join && starts_name() ? *number * factor(false) : *number;
    }
    sound_ = false;
    return 0;
  }

  [[nodiscard]] bool starts_name() const { return !rest_.empty() && is_letter(rest_.front()); }

  std::string_view rest_;
  const std::function<double(std::string_view)>* value_of_;
  bool sound_ = true;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

bool is_parameter_name(std::string_view text) {
  return !text.empty() && is_letter(text.front()) && std::ranges::all_of(text, is_in_name);
}

std::optional<double> evaluate(std::string_view text,
                               const std::function<double(std::string_view)>& value_of) {
  return Expression(text, value_of).value();
}

}  // namespace driver
