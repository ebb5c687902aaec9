#include "api/call.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pathmill::v1 {

Call& Call::add(const Keyword& keyword) {
  std::string name = keyword.name;
  std::replace(name.begin(), name.end(), '_', '-');
  const std::vector<Option> known = calls::options_of(name_);
  const auto find = [&](const std::string& wanted) {
    return std::ranges::find(known, wanted, &Option::name);
  };
  const bool is_limit = find(name) == known.end() && name.starts_with("max-");  // as max_toll is
  const auto option = find(is_limit ? "max" : name);
  if (option == known.end()) throw Error(fmt::format("{} has no keyword '{}'", name_, keyword.name));

  const bool* const flag = std::get_if<bool>(&keyword.value);
  if ((flag != nullptr) != option->value.empty()) {
    throw Error(fmt::format("`{}` takes {}", keyword.name,
                            flag != nullptr ? "a value, and not true or false" : "true or false"));
  }
  if (flag != nullptr) {
    *flag ? set_flag(name) : static_cast<void>(request_.options.erase(name));
    return *this;
  }
  std::string text;
  if (const auto* const rows = std::get_if<std::vector<Row>>(&keyword.value)) {
    if (option->value != "FILE") throw Error(fmt::format("`{}` takes one value, and no table", keyword.name));
    text = name_of_table(*rows, keyword.name);
  } else if (const double* const number = std::get_if<double>(&keyword.value)) {
    text = fmt::format("{}", *number);
  } else {
    text = std::get<std::string>(keyword.value);
  }
  std::vector<std::string>& values = request_.options[option->name];
  if (!option->is_repeatable && !values.empty())
    throw Error(fmt::format("`{}` is given twice; leave one out", keyword.name));
  values.push_back(is_limit ? keyword.name.substr(4) + "=" + text : text);
  return *this;
}

Call& Call::add(const Keywords& keywords) {
  for (const Keyword& keyword : keywords) add(keyword);
  return *this;
}

Call& Call::add(const InputTable& table, const std::string& what) {
  const auto* const rows = std::get_if<std::vector<Row>>(&table.content);
  request_.operands.push_back(rows != nullptr ? name_of_table(*rows, what)
                                              : std::get<std::string>(table.content));
  return *this;
}

Call& Call::add(std::shared_ptr<const MemoryTable> table) {
  request_.operands.push_back(table->label);
  request_.tables[request_.operands.back()] = std::move(table);
  return *this;
}

std::string Call::name_of_table(const std::vector<Row>& rows, const std::string& what) {
  std::string label = "the " + what;
  if (request_.tables.contains(label)) label += fmt::format(" ({})", request_.tables.size() + 1);
  request_.tables[label] = table_of(rows, label);
  return label;
}

void Call::warn(std::string_view line) {
  warnings.push_back(calls::with_keywords(line));
  if (monitor_.warn) tell([&] { monitor_.warn(warnings.back()); });
}

void Call::progress(std::uint64_t done, std::uint64_t total) {
  if (monitor_.progress) tell([&] { monitor_.progress(done, total); });
}

void Call::iteration(std::uint64_t number, double gap) {
  if (monitor_.iteration) tell([&] { monitor_.iteration(number, gap); });
}

// The user's exception must not pass through the engine's threads.
void Call::tell(const std::function<void()>& report) {
  try {
    if (!monitor_failure_) report();
  } catch (...) {
    monitor_failure_ = std::current_exception();
    stop_ = true;
  }
}

void Call::end_if_stopped() const {
  if (monitor_failure_) std::rethrow_exception(monitor_failure_);
  if (stop_) throw Cancelled("the call was cancelled");
}

}  // namespace pathmill::v1
