// The steps between reading rows of contacts or stays and having a network of contacts.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/contacts/contact_tables.hpp"
#include "io/networks/import/day_column.hpp"
#include "io/networks/import/time_checks.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/limits.hpp"

namespace pathmill {
namespace {

void refuse_idle_options(const ImportOptions& options, const Network& network) {
  const bool keeps_ends = options.stays || options.intervals;
  const auto refuse_if = [](bool is_idle, const char* message) {
    if (is_idle) throw InputError(message);
  };
  refuse_if(!options.stays && !options.linger.empty(),
            "--linger is for stays; give --stays, or leave it out");
  refuse_if(!options.stays && !options.as_of.empty(),
            "--as-of ends the stays that have no end; give it where they are imported with --stays");
  refuse_if(options.min_exposure.empty() && !options.per.empty(),
            "--per is the period of --min-exposure; give both");
  refuse_if(options.stays && options.directed.has_value(),
            "stays give contacts in both directions; leave out --directed and --undirected");
  refuse_if(keeps_ends && !options.step.empty() && options.min_exposure.empty(),
            "--step cuts intervals into instants, and --intervals and --stays keep them whole; leave it out");
  refuse_if(
      !network.contacts && (!options.step.empty() || keeps_ends || !options.min_exposure.empty()),
      "--step, --intervals, --stays and --min-exposure are for contacts; give --contacts, or leave them out");
  refuse_if(
      options.open_end && (!network.contacts || network.contacts->end.size() < network.contacts->size()),
      "--open-end is for contacts that last; give --intervals or --stays, or leave it out");
}

// Replaces each interval by an instant at its start, at every step, and at its end if that is included.
void cut_into_steps(Importer& importer, const std::string& label) {
  constexpr double tolerance = 1e-6;  // of a step
  ContactTable& contacts = *importer.named.network.contacts;
  const double step = parse_duration_option(importer.options.step, importer.scale, "--step");
  const auto steps_before_end = [&](RowId row) {
    const double length = (contacts.end[row] - contacts.time[row]).value;
    return length == 0 ? 0 : std::max(1.0, std::ceil(length / step - tolerance));
  };
  // The last moment of a day that was given as a date is no further meeting.
  const auto includes_end = [&](RowId row) {
    return !contacts.open_end && (contacts.end[row] == contacts.time[row] ||
                                  !is_last_moment_of_day(contacts.end[row], importer.scale));
  };
  double total = 0;
  for (const RowId row : contacts.time.ids()) total += steps_before_end(row) + (includes_end(row) ? 1 : 0);
  if (total > max_stepped_contacts) {
    throw InputError(
        fmt::format("{}: --step {} would give {:.3g} contacts, and the limit is {}; take a longer step, "
                    "or keep the intervals whole with --intervals",
                    label, importer.options.step, total, max_stepped_contacts));
  }
  std::vector<std::size_t> origins;
  IdVector<RowId, Instant> times;
  origins.reserve(static_cast<std::size_t>(total));
  times.reserve(static_cast<std::size_t>(total));
  for (const RowId row : contacts.time.ids()) {
    const auto after = [&](std::size_t steps) {
      return contacts.time[row] + Duration{tidy_decimal(static_cast<double>(steps) * step)};
    };
    const auto count = static_cast<std::size_t>(steps_before_end(row));
    for (std::size_t steps = 0; steps < count; ++steps) times.push_back(after(steps));
    const bool ends_on_step =
        count > 0 && std::abs((contacts.end[row] - after(count)).value) <= tolerance * step;
    if (includes_end(row)) times.push_back(ends_on_step ? after(count) : contacts.end[row]);
    origins.resize(times.size(), index_of(row));
  }
  importer.note(fmt::format("{}: {} intervals give {} contacts", label, contacts.size(), times.size()));
  contacts.time.clear();
  contacts.end.clear();
  contacts.open_end = false;
  select_contacts(contacts, origins);
  contacts.time = std::move(times);
}

// Where no contact has a time of day, a day is a calendar day, also where the clocks change. Searches add
// durations, so such contacts move to the zone's least offset, on which every day has 24 hours.
void keep_calendar_days(Importer& importer) {
  NamedNetwork& named = importer.named;
  ContactTable& contacts = *named.network.contacts;
  const TimeScale scale = importer.scale;
  if (named.contact_time_form != TimeForm::date || scale.frame().zone.empty() || named.network.edges) return;
  const auto offset_at = [&](Instant time) {
    return scale.zone().offset_at(time.value * scale.unit_seconds());
  };
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (const auto* column : {&contacts.time, &contacts.end}) {
    for (const Instant time : *column) {
      const double offset = offset_at(time);
      const double since_midnight =
          std::remainder(time.value * scale.unit_seconds() + offset, seconds_per_day);
      if (std::abs(since_midnight) > 0.002) return;
      least = std::min(least, offset);
      most = std::max(most, offset);
    }
  }
  // A stored network keeps its zone if that makes no difference between its contacts.
  if (contacts.size() == 0 || (least == most && !importer.has_read_foreign_table)) return;
  const auto move = [&](Instant& time) {
    if (!std::isfinite(time.value) || offset_at(time) == least) return;
    time = {scale.to_units(std::round((time.value * scale.unit_seconds() + offset_at(time) - least) * 1000) /
                           1000)};
  };
  VertexTable& people = named.network.vertices;
  for (auto* column : {&people.infected_from, &people.infected_by, &people.infectious_from,
                       &people.infectious_until, &people.isolated_from})
    std::for_each(column->begin(), column->end(), move);
  for (auto* column : {&contacts.time, &contacts.end}) std::for_each(column->begin(), column->end(), move);
  if (named.known_until) move(*named.known_until);
  const auto minutes = static_cast<int>(std::abs(least) / 60);
  importer.scale.set_zone(fmt::format("{}{:02}:{:02}", least < 0 ? '-' : '+', minutes / 60, minutes % 60));
}

// Searches count in ticks of one size, which must tell the small times apart and still reach the large ones.
void refuse_unlike_times(const ContactTable& contacts, const std::string& label) {
  double largest = 0;
  double largest_decimal = 0;
  double smallest = HUGE_VAL;
  for (const auto* column : {&contacts.time, &contacts.end}) {
    for (const Instant time : *column) {
      largest = std::max(largest, std::abs(time.value));
      smallest = std::min(smallest, std::abs(time.value));
      if (time.value != std::floor(time.value))
        largest_decimal = std::max(largest_decimal, std::abs(time.value));
    }
  }
  if (largest < 2 * smallest) return;  // as nanoseconds since 1970 are
  if (largest < (largest_decimal == 0 ? 0x1p53 : 0x1p20 * std::max(largest_decimal, 0x1p20))) return;
  throw InputError(
      fmt::format("{}: the time {:.6g} is too large to be reckoned with exactly beside the others; take a "
                  "coarser unit, or for a contact that goes on, write the end of the study",
                  label, largest));
}

}  // namespace

void select_contacts(ContactTable& contacts, const std::vector<std::size_t>& rows) {
  const auto select = [&]<class Column>(Column& column) {
    if (column.empty()) return;
    Column selected;
    selected.reserve(rows.size());
    for (const std::size_t row : rows) selected.push_back(column[id_at<RowId>(row)]);
    column = std::move(selected);
  };
  select(contacts.source);
  select(contacts.target);
  select(contacts.time);
  select(contacts.end);
  contacts.columns = contacts.columns.select_rows(rows);
}

void finish_contacts(Importer& importer, const std::string& label) {
  const ImportOptions& options = importer.options;
  Network& network = importer.named.network;
  refuse_idle_options(options, network);
  if (!network.contacts) return;
  ContactTable& contacts = *network.contacts;
  contacts.open_end = options.open_end;
  if (options.stays) close_open_stays(importer, label);
  if (importer.has_read_foreign_table) refuse_stamps_in_another_unit(importer, label);
  keep_calendar_days(importer);
  if (options.stays) pair_stays(importer, label);
  if (!options.step.empty() && !options.stays && !options.intervals && !contacts.end.empty())
    cut_into_steps(importer, label);
  if (!options.min_exposure.empty()) keep_long_exposures(importer, label);
  if (contacts.end.empty()) {
    contacts.open_end = false;
    return;
  }
  refuse_unlike_times(contacts, label);
  std::size_t instants = 0;
  for (const RowId row : contacts.time.ids()) instants += contacts.time[row] == contacts.end[row] ? 1U : 0U;
  if (contacts.open_end && instants > 0) {
    importer.note(
        fmt::format("{}: {} contacts end when they start, and so never happen, since their ends are open",
                    label, instants));
  }
}

}  // namespace pathmill
