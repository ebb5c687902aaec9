#include <fmt/format.h>

#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/import/speeds.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/traffic/edge_finder.hpp"
#include "io/networks/traffic/profile_cells.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/unread_columns.hpp"
#include "kernels/model/profile_sums.hpp"

namespace pathmill {
namespace {

constexpr std::string_view profile_names = "costprofile timeprofile profileid";

void settle_period(Importer& importer, const Table& table, const ProfileCells& cells, ProfileRows& rows) {
  const auto& period = importer.named.network.period;
  if (cells.uses_dates() && (period || cells.uses_weekdays())) {
    table.refuse(
        "its times are dates, which cannot repeat with a period; write clock times such as 08:00 or Mon "
        "08:00, or give dated closures to --closures");
  }
  const double day = importer.scale.has_unit() ? importer.scale.to_units(seconds_per_day) : 0;
  const bool goes_past_one_day =
      std::any_of(rows.points.begin(), rows.points.end(), [&](const ProfilePoint& point) {
        return point.at.value > day || (point.at.value < 0 && !cells.uses_clock());
      });
  if (rows.points.empty()) return;
  if (cells.uses_weekdays()) {
    rows.own_period = let_repeat(importer, table, 7);
  } else if (cells.uses_clock() && !goes_past_one_day) {
    // Within a period such as 12h, clock times count from its start.
    if (!period || period->value >= day) rows.own_period = let_repeat(importer, table, 1);
  } else if (cells.uses_clock() && !period) {
    table.refuse("its clock times go past one day; say when they repeat, as in --period 7d");
  } else {
    rows.own_period = period;
    if (goes_past_one_day) importer.unbounded_profiles = table.label;
  }
}

void check_references(const ProfileSlots& slots, const Importer& importer, const Table* table) {
  for (const RowId row : slots.of_edge.ids()) {
    const ProfileId profile = slots.of_edge[row];
    if (profile == no_id<ProfileId> ||
        (index_of(profile) < slots.table.size() && !slots.table[profile].empty()))
      continue;
    const std::string lack = table != nullptr ? table->label + " lacks; add it"
                                              : fmt::format("no table holds; give --{}-profiles", slots.word);
    throw InputError(fmt::format("{}: edge row {} names the {}_profile {}, which {}, or write -1 for none",
                                 importer.edges_label, index_of(row), slots.word,
                                 in_quotes(slots.ids.text(index_of(profile))), lack));
  }
}

void report_named_matches(Importer& importer, const Table& table, const ProfileSlots& slots,
                          const ProfileRows& rows) {
  std::vector<bool> is_used(slots.ids.size());
  for (const ProfileId profile : slots.of_edge) {
    if (profile != no_id<ProfileId>) is_used[index_of(profile)] = true;
  }
  const auto matched = std::count_if(rows.profile.begin(), rows.profile.end(),
                                     [&](ProfileId profile) { return is_used[index_of(profile)]; });
  importer.scanned_rows = rows.profile.size();
  importer.report_matches(table, static_cast<std::size_t>(matched), rows.profile.size(),
                          fmt::format("an edge's {}_profile", slots.word));
}

void check_unused_columns(Importer& importer, const Table& table, const ColumnFinder& finder) {
  refuse_unread_columns(table, finder);
  refuse_unread_times(table, finder,
                      "keep the rows that apply, with their times in 'at', 'start', 'end' and 'day'");
  std::vector<std::size_t> unused = finder.left_over();
  std::erase_if(unused, [&](std::size_t column) { return table.names[column] == "index"; });
  if (!unused.empty())
    importer.warn(fmt::format("{}: no profile uses these columns: {}", table.label, finder.list(unused)));
}

void refuse_tolls_on_lengths(const Importer& importer, const Table& table, const ProfileRows& rows) {
  const auto is_money = [](const ProfilePoint& point) {
    return point.value > 0 && std::isfinite(point.value);
  };
  if (!importer.named.is_cost_a_length || std::ranges::none_of(rows.points, is_money)) return;
  table.refuse(
      "its tolls would be added to a cost that is a length; say what driving costs in the tolls' currency, "
      "as in "
      "--cost '0.001*length'");
}

ProfileRows read_named_rows(Importer& importer, const Table& table, ColumnFinder& finder,
                            ProfileSlots& slots) {
  const std::size_t key = finder.require("profile", profile_names);
  ProfileCells cells(importer, table, finder, slots.kind, importer.options.profile_values);
  if (cells.value() > ProfileValue::factor) {
    table.refuse(
        "named profiles hold factors; to give times or speeds, name each row's edge by 'id' in place of "
        "'profile'");
  }
  ProfileRows rows;
  std::vector<ProfileId> codes;
  importer.scan(table, finder, fmt::format("{} profiles", slots.word), [&](Block& block) {
    codes.clear();
    slots.numbering.add(table, block, key, codes);
    cells.read(block);
    reserve_rows(block, rows.profile, rows.points);
    for (std::size_t row = 0; row < block.size; ++row) cells.add_row(row, codes[row], rows);
  });
  check_unused_columns(importer, table, finder);
  settle_period(importer, table, cells, rows);
  return rows;
}

void speeds_to_times(Importer& importer, const Table& table, std::size_t column, ProfileRows& rows) {
  const NamedColumn* const lengths = find_edge_column(importer.named, "length");
  if (lengths == nullptr)
    table.refuse("speeds need a column 'length' in the table of edges; add it, or give travel times");
  const SpeedConverter converter(importer, table, importer.named.length_unit, unit_of_speed(table, column),
                                 importer.has_no_weights);
  for (std::size_t i = 0; i < rows.points.size(); ++i) {
    const auto row = id_at<RowId>(index_of(rows.profile[i]));
    const double length = lengths->numbers[index_of(row)];
    if (!(length >= 0) || std::isinf(length))
      table.refuse(fmt::format("edge row {} has speeds but no valid length; give it one", index_of(row)));
    rows.points[i].value = converter.time_of(length, rows.points[i].value);
  }
}

// An edge without a base time of its own, or with 0, takes the mean of its times.
void times_to_factors(Importer& importer, const Table& table, EdgeTable& edges, ProfileRows& rows) {
  std::vector<std::pair<double, double>> sums(edges.size());
  std::size_t zeros = 0;
  for (std::size_t i = 0; i < rows.points.size(); ++i) {
    sums[index_of(rows.profile[i])].first += rows.points[i].value;
    sums[index_of(rows.profile[i])].second += 1;
    if (rows.points[i].value == 0) ++zeros;
  }
  for (const RowId row : edges.time.ids()) {
    const auto [sum, count] = sums[index_of(row)];
    if (count == 0 || edges.time[row].value > 0) continue;
    edges.time[row] = {tidy_decimal(sum / count)};
    if (importer.cost_is_time) edges.cost[row] = {edges.time[row].value};
  }
  for (std::size_t i = 0; i < rows.points.size(); ++i) {
    const Duration base = edges.time[id_at<RowId>(index_of(rows.profile[i]))];
    rows.points[i].value = base.value > 0 && base.is_finite() ? rows.points[i].value / base.value : 1;
  }
  if (zeros > 0) importer.note(fmt::format("{}: {} travel times are 0", table.label, zeros));
}

void read_by_edge(Importer& importer, const SideTable& side, ProfileSlots& slots) {
  const Table& table = *side.table;
  ColumnFinder finder(table, &importer.roles);
  EdgeFinder edge_finder(importer, table, finder,
                         side.is_feed ? EdgeFinder::Parallel::means_all : EdgeFinder::Parallel::is_refused);
  ProfileCells cells(importer, table, finder, slots.kind,
                     side.is_feed ? "speed" : importer.options.profile_values);
  const bool is_amount = cells.value() == ProfileValue::toll || cells.value() == ProfileValue::time;
  ProfileRows rows;
  importer.scan(table, finder, slots.kind == ProfileKind::cost ? "tolls by edge" : "travel times by edge",
                [&](Block& block) {
                  cells.read(block);
                  for (std::size_t row = 0; row < block.size; ++row) {
                    for (const RowId edge : edge_finder.find(block, row)) {
                      const std::size_t first = rows.points.size();
                      cells.add_row(row, id_at<ProfileId>(index_of(edge)), rows);
                      for (std::size_t i = first; i < rows.points.size() && is_amount; ++i) {
                        rows.points[i].value = edge_finder.part_of(rows.points[i].value, edge);
                      }
                    }
                  }
                });
  edge_finder.report(side.is_feed);
  if (slots.kind == ProfileKind::cost) refuse_tolls_on_lengths(importer, table, rows);
  check_unused_columns(importer, table, finder);
  settle_period(importer, table, cells, rows);
  if (cells.value() == ProfileValue::speed) speeds_to_times(importer, table, cells.value_column(), rows);
  if (cells.value() >= ProfileValue::time) times_to_factors(importer, table, importer.edges(), rows);
  slots.add_by_edge(table, std::move(rows));
}

}  // namespace

NamedColumn* find_edge_column(NamedNetwork& named, std::string_view name) {
  NamedColumn* const column = named.network.edges ? named.network.edges->columns.edit(name) : nullptr;
  return column != nullptr && !column->is_text() ? column : nullptr;
}

void let_tests_see_tolls(Network& network) {
  EdgeTable& edges = network.edges.value();
  IdVector<ProfileId, double> greatest(network.cost_profiles.size());
  for (const ProfileId profile : greatest.ids()) {
    for (const ProfilePoint& point : network.cost_profiles[profile]) {
      if (std::isfinite(point.value)) greatest[profile] = std::max(greatest[profile], point.value);
    }
  }
  const NamedColumn* const own = edges.columns.find("toll");
  if (std::ranges::none_of(greatest, [](double toll) { return toll > 0; }) ||
      (own != nullptr && own->is_text()))
    return;
  NamedColumn tolls = own != nullptr ? *own : number_column("toll", std::vector<double>(edges.size()));
  for (const RowId row : edges.cost_profile.ids()) {
    if (edges.cost_profile[row] == no_id<ProfileId>) continue;
    double& toll = tolls.numbers[index_of(row)];
    toll = std::fmax(toll, greatest[edges.cost_profile[row]]);
  }
  edges.tested_columns.set(std::move(tolls));
}

Duration let_repeat(Importer& importer, const Table& table, int days) {
  Network& network = importer.named.network;
  if (!importer.scale.has_unit()) table.refuse(fmt::format("its times of day {}", TimeScale::needs_unit));
  const Duration own{importer.scale.to_units(days * seconds_per_day)};
  const std::string_view how_often = days == 1 ? "every day" : "every week";
  const auto is_multiple = [](Duration longer, Duration shorter) {
    return longer >= shorter && std::abs(std::remainder(longer.value / shorter.value, 1)) < 1e-9;
  };
  if (!network.period) {
    if (!importer.unbounded_profiles.empty()) {
      table.refuse(fmt::format("its times repeat {}, and those of {} do not; give a --period for both",
                               how_often, importer.unbounded_profiles));
    }
    importer.note(
        fmt::format("{}: its times are clock times, so the profiles repeat {}", table.label, how_often));
    network.period = own;
  } else if (own > *network.period && is_multiple(own, *network.period)) {
    const auto count = static_cast<std::size_t>(std::round(own.value / network.period->value));
    for (ProfileTable* const profiles : {&network.cost_profiles, &network.time_profiles})
      *profiles = repeated_profiles(*profiles, *network.period, count);
    network.period = own;
  } else if (!is_multiple(*network.period, own)) {
    table.refuse(fmt::format(
        "its times repeat {}, which does not fit the network's period; give --period {}d", how_often, days));
  }
  return own;
}

void read_profiles(Importer& importer, const std::vector<SideTable>& tables, ProfileSlots& slots) {
  std::vector<std::pair<const SideTable*, ProfileRows>> named;
  std::vector<const SideTable*> by_edge;
  for (const SideTable& side : tables) {
    ColumnFinder finder(*side.table, &importer.roles);
    if (side.is_given && !finder.has("profile", profile_names)) {
      by_edge.push_back(&side);
    } else {
      named.emplace_back(&side, read_named_rows(importer, *side.table, finder, slots));
    }
  }
  slots.ids = slots.numbering.finish();
  slots.numbering.renumber(slots.of_edge);
  for (auto& [side, rows] : named) {
    slots.numbering.renumber(rows.profile);
    slots.add_named(*side->table, slots.build(*side->table, rows, slots.ids.size(), slots.rules()),
                    side->is_given);
  }
  const Table* const last_named = named.empty() ? nullptr : named.back().first->table.get();
  if (by_edge.empty()) check_references(slots, importer, last_named);
  for (const auto& [side, rows] : named) {
    if (!side->is_given) continue;
    report_named_matches(importer, *side->table, slots, rows);
    if (slots.kind == ProfileKind::cost) refuse_tolls_on_lengths(importer, *side->table, rows);
  }
  for (const SideTable* const side : by_edge) read_by_edge(importer, *side, slots);
  check_references(slots, importer, last_named);
  if (std::all_of(slots.of_edge.begin(), slots.of_edge.end(),
                  [](ProfileId id) { return id == no_id<ProfileId>; }))
    slots.of_edge = {};
}

}  // namespace pathmill
