// The enumerations of queries and answers. Files store their numbers: append, and never renumber.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace pathmill {

enum class Kind : std::uint8_t {
  shortest,
  fastest,
  budget,
  front,
  window,
  restless,
  reach,
  size,
  outbreak,
  latest,
  tour,
};
inline constexpr auto kind_names =
    std::to_array<std::string_view>({"shortest", "fastest", "budget", "front", "window", "restless", "reach",
                                     "size", "outbreak", "latest", "tour"});

enum class Status : std::uint8_t { optimal, approximate, none, undecided, invalid, estimated };
inline constexpr auto status_names =
    std::to_array<std::string_view>({"optimal", "approximate", "none", "undecided", "invalid", "estimated"});

enum class Reason : std::uint8_t {
  none,
  unreachable,
  too_late,
  too_many_hops,
  out_of_effort,
  out_of_memory,
  unknown_source,
  unknown_target,
  bad_value,
  missing_value,
  unused_value,
  unknown_kind,
  unknown_kernel,
  no_edges,
  no_contacts,
  kernel_unfit,
  needs_integer_costs,
  needs_epsilon,
  too_far_to_snap,
  over_limit,
  out_of_time,
};
inline constexpr auto reason_names = std::to_array<std::string_view>({
    "none",          "unreachable",         "too_late",       "too_many_hops",   "out_of_effort",
    "out_of_memory", "unknown_source",      "unknown_target", "bad_value",       "missing_value",
    "unused_value",  "unknown_kind",        "unknown_kernel", "no_edges",        "no_contacts",
    "kernel_unfit",  "needs_integer_costs", "needs_epsilon",  "too_far_to_snap", "over_limit",
    "out_of_time",
});

enum class Kernel : std::uint8_t {
  none,
  dijkstra,
  hierarchy,
  label_search,
  core_search,
  dt_graph,
  exact_dp,
  fptas,
  timed_dijkstra,
  two_step,
  window_search,
  cascade,
  sieve,
  above_bound,
  simulation,
  interval_search,
  sweep,
  tour_search,
};
inline constexpr auto kernel_names = std::to_array<std::string_view>({
    "none",
    "dijkstra",
    "hierarchy",
    "label-search",
    "core-search",
    "dt-graph",
    "exact-dp",
    "fptas",
    "timed-dijkstra",
    "two-step",
    "window-search",
    "cascade",
    "sieve",
    "above-bound",
    "simulation",
    "interval-search",
    "sweep",
    "tour-search",
});

constexpr std::span<const std::string_view> names_of(Kind /*any*/) { return kind_names; }
constexpr std::span<const std::string_view> names_of(Status /*any*/) { return status_names; }
constexpr std::span<const std::string_view> names_of(Reason /*any*/) { return reason_names; }
constexpr std::span<const std::string_view> names_of(Kernel /*any*/) { return kernel_names; }

template <class Enum>
constexpr std::string_view name_of(Enum value) {
  return names_of(value)[static_cast<std::size_t>(value)];
}

template <class Enum>
constexpr std::optional<Enum> from_name(std::string_view name) {
  const auto names = names_of(Enum{});
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace pathmill
