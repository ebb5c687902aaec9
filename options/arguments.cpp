#include "options/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/cells/time_frame.hpp"

namespace pathmill {
namespace {

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

// K, M, G and T count in powers of 1024, as in SLURM.
std::optional<double> parse_size(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (text.ends_with('B')) text.resize(text.size() - (text.ends_with("IB") ? 2 : 1));
  const std::size_t prefix = text.empty() ? std::string::npos : std::string_view("KMGT").find(text.back());
  const int power = prefix == std::string::npos ? 0 : static_cast<int>(prefix) + 1;
  text.resize(text.find_last_not_of(' ', text.size() - (power == 0 ? 1 : 2)) + 1);
  const std::optional<double> number = whole_text_as<double>(text);
  return number ? std::optional(std::ldexp(*number, 10 * power)) : std::nullopt;
}

}  // namespace

std::vector<std::string> Arguments::texts(const std::string& name) const {
  return has(name) ? values.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name) const {
  const std::vector<std::string> all = texts(name);
  return all.empty() ? "" : all.back();
}

std::string Arguments::required_text(const std::string& name) const {
  if (!text(name).empty()) return text(name);
  throw InputError(fmt::format("{} is missing. See 'pathmill {} --help'.",
                               name == "output" ? "-o (--output)" : "--" + name, words.front()));
}

std::vector<std::string> Arguments::list(const std::string& name) const {
  std::vector<std::string> items;
  for (const std::string& value : texts(name)) {
    for (std::size_t first = 0; first <= value.size();) {
      const std::size_t last = std::min(value.find(',', first), value.size());
      std::string item = value.substr(first, last - first);
      item.erase(item.find_last_not_of(' ') + 1).erase(0, item.find_first_not_of(' '));
      if (item.empty()) refuse(name, "names with commas between them");
      if (std::find(items.begin(), items.end(), item) == items.end()) items.push_back(item);
      first = last + 1;
    }
  }
  return items;
}

std::optional<double> Arguments::number(const std::string& name, double least) const {
  if (!has(name)) return std::nullopt;
  const std::optional<double> value = whole_text_as<double>(text(name));
  if (value && *value >= least) return value;
  refuse(name, std::isinf(least) ? "a number" : fmt::format("a number of at least {}", least));
}

std::optional<std::uint64_t> Arguments::count(const std::string& name, std::uint64_t least) const {
  if (!has(name)) return std::nullopt;
  std::optional<std::uint64_t> value = whole_text_as<std::uint64_t>(text(name));
  const double real = whole_text_as<double>(text(name)).value_or(-1);
  if (!value && real >= 0 && real < 0x1p64 && real == std::floor(real)) {
    value = static_cast<std::uint64_t>(real);
  }
  if (value && *value >= least) return value;
  refuse(name, fmt::format("a whole number of at least {}", least));
}

std::optional<std::uint64_t> Arguments::bytes(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const double size = parse_size(text(name)).value_or(0);
  if (size >= 1 && size < 0x1p63) return static_cast<std::uint64_t>(size);
  refuse(name, "a size such as 512M or 8G");
}

std::optional<double> Arguments::seconds(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  std::optional<double> value = whole_text_as<double>(text(name));
  if (!value) value = parse_seconds(text(name));
  if (value && *value >= 0) return value;
  refuse(name, "a duration such as 30s or 10min");
}

std::optional<std::size_t> Arguments::choice(const std::string& name,
                                             std::span<const std::string_view> names) const {
  if (!has(name)) return std::nullopt;
  const auto found = std::find(names.begin(), names.end(), text(name));
  if (found == names.end()) refuse(name, fmt::format("one of {}", fmt::join(names, ", ")));
  return static_cast<std::size_t>(found - names.begin());
}

std::optional<bool> Arguments::either_flag(const std::string& one, const std::string& other) const {
  if (has(one) && has(other)) {
    throw InputError(fmt::format("--{} and --{} contradict each other. Give one of them.", one, other));
  }
  if (!has(one) && !has(other)) return std::nullopt;
  return has(one);
}

void Arguments::refuse(const std::string& name, std::string_view expected) const {
  throw InputError(fmt::format("--{} cannot be '{}'. Give {}.", name, text(name), expected));
}

std::vector<std::string> Arguments::words_for(const OptionGroup& group) const {
  std::vector<std::string> given;
  for (const Option& option : group.options) {
    const std::string name = option.long_name();
    if (option.value.empty() && has(name)) given.push_back("--" + name);
    for (const std::string& value : texts(name)) {
      if (!value.empty()) given.push_back(fmt::format("--{}={}", name, value));
    }
  }
  return given;
}

}  // namespace pathmill
