// Two people are in contact while their stays in one place overlap.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "io/files/errors.hpp"
#include "io/networks/contacts/contact_tables.hpp"
#include "io/networks/import/day_column.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/networks/import/row_filter.hpp"
#include "io/tables/ids/similar_ids.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view stay_person_keys = "id personid patient patientid animal animalid";
constexpr std::string_view stay_place_keys = "placeid ward room location unit holding";
constexpr std::string_view stay_start_keys =
    "starttime startdate from in admission admitted admissiondate arrival";
constexpr std::string_view stay_end_keys =
    "endtime enddate to until out discharge discharged dischargedate departure";

constexpr std::string_view hospital_place_keys = "wardname wardcode wardid department bay bed";
// Beside the dates of the whole admission, these are the ones of the row's own stay.
constexpr std::string_view ward_start_keys =
    "wardstart wardstartdate wardstarttime wardstartdatetime wardin wardadmission wardadmissiondate";
constexpr std::string_view ward_end_keys =
    "wardend wardenddate wardendtime wardenddatetime wardout warddischarge warddischargedate";
constexpr std::string_view hospital_start_keys =
    "startdatetime intime datein admittime admitdate admitdatetime admissiontime admissiondatetime "
    "dateofadmission";
constexpr std::string_view hospital_end_keys =
    "enddatetime outtime dateout dischtime dischargetime dischargedatetime dateofdischarge";

// The first list of names that one of the columns has.
std::size_t require_first(ColumnFinder& finder, std::string_view role,
                          std::initializer_list<std::string_view> lists) {
  const auto* const found =
      std::ranges::find_if(lists, [&](std::string_view keys) { return finder.has(role, keys); });
  return finder.require(role, found != lists.end() ? *found : "");
}

// Hospital systems write a word where a patient has not left yet.
void blank_open_ends(Cells& ends) {
  for (std::string_view& cell : ends.texts) {
    if (!cell.empty() && is_letter(cell[0]) &&
        is_one_of(name_key(cell),
                  "current ongoing present open inpatient currentinpatient stillinpatient stilladmitted "
                  "notdischarged"))
      cell = {};
  }
}

struct Stay {
  TextId place;
  VertexId person;
  Instant start;
  Instant end;
  std::size_t row;
};

// By place and then by start. One person's stays in one place are joined where they touch.
std::vector<Stay> sorted_stays(const ContactTable& rows, const NamedColumn& places) {
  std::vector<Stay> stays;
  stays.reserve(rows.size());
  for (const RowId row : rows.time.ids())
    stays.push_back(
        {places.codes[index_of(row)], rows.source[row], rows.time[row], rows.end[row], index_of(row)});
  std::sort(stays.begin(), stays.end(), [](const Stay& a, const Stay& b) {
    return std::tie(a.place, a.person, a.start.value, a.row) <
           std::tie(b.place, b.person, b.start.value, b.row);
  });
  std::size_t kept = 0;
  for (const Stay& stay : stays) {
    Stay* const last = kept == 0 ? nullptr : &stays[kept - 1];
    if (last != nullptr && last->place == stay.place && last->person == stay.person &&
        stay.start <= last->end) {
      last->end = std::max(last->end, stay.end);
    } else {
      stays[kept++] = stay;
    }
  }
  stays.resize(kept);
  std::sort(stays.begin(), stays.end(), [](const Stay& a, const Stay& b) {
    return std::tie(a.place, a.start.value, a.person) < std::tie(b.place, b.start.value, b.person);
  });
  return stays;
}

void merge_alike_places(NamedColumn& places, IdRule rule, const std::string& label) {
  const std::vector<std::string_view> texts(places.dictionary.begin(), places.dictionary.end());
  const std::vector<std::uint32_t> counts_as = merge_alike(texts, rule, label, "place");
  TextColumnBuilder merged(places.name);
  std::vector<TextId> codes;
  codes.reserve(counts_as.size());
  for (const std::uint32_t first : counts_as) codes.push_back(merged.code_of(texts[first]));
  for (const TextId code : places.codes) merged.append(codes[index_of(code)]);
  places = std::move(merged).finish();
}

Instant as_of_option(const Importer& importer) {
  const std::string& text = importer.options.as_of;
  const Value value = parse_value(text, '.', importer.options.text.date_order);
  const bool has_dates = importer.named.contact_time_form >= TimeForm::date;
  if (value.form == Value::Form::number && !has_dates && std::isfinite(value.number)) return {value.number};
  if (value.is_date() && importer.scale.has_unit()) {
    if (value.is_bare_day) return {last_moment_of_day(value, importer.scale)};
    if (const auto seconds = importer.scale.utc_seconds(value)) return {importer.scale.to_units(*seconds)};
  }
  if (value.form == Value::Form::clock && importer.named.contact_time_form == TimeForm::clock)
    return {importer.scale.to_units(value.number)};
  throw InputError(fmt::format("--as-of {} is not a time like those of the stays; write it as {}",
                               in_quotes(text), has_dates ? "2026-03-14 or '2026-03-14 08:00'" : "they are"));
}

// For each key, a row that has the column's one value for that key. Nothing if some key has two values.
template <class Key>
std::optional<std::vector<std::size_t>> rows_by_key(const NamedColumn& column, const std::vector<Key>& keys,
                                                    std::size_t key_count, bool skips_blanks) {
  std::vector<std::size_t> rows(key_count, no_row);
  for (std::size_t row = 0; row < keys.size(); ++row) {
    if (skips_blanks && column.is_blank(row)) continue;
    std::size_t& first = rows[index_of(keys[row])];
    if (first == no_row) first = row;
    if (column.is_blank(row) && column.is_blank(first)) continue;
    if (column.is_text() ? column.codes[row] != column.codes[first]
                         : column.numbers[row] != column.numbers[first])
      return std::nullopt;
  }
  return rows;
}

// A further column describes places, as a ward does its rooms, or people. Returns the former, by place.
// Empty cells count as a value of their own at first, so that one nurse's role is not taken for her ward's.
Columns sort_out_columns(Importer& importer, const ContactTable& rows, const NamedColumn& places,
                         const std::string& label) {
  Network& network = importer.named.network;
  Columns of_places;
  std::vector<std::string> left_out;
  for (const Columns::Shared& column : rows.columns) {
    auto by_place = rows_by_key(*column, places.codes, places.dictionary.size(), false);
    auto by_person = by_place ? std::nullopt : rows_by_key(*column, rows.source, network.vertex_count, false);
    if (!by_place && !by_person) {
      by_place = rows_by_key(*column, places.codes, places.dictionary.size(), true);
      by_person = rows_by_key(*column, rows.source, network.vertex_count, true);
    }
    if (by_place && !by_person) {
      of_places.set(select_rows(*column, *by_place));
    } else if (is_one_of(name_key(column->name), "probability rate")) {
      throw InputError(
          fmt::format("{}: {} differs between the stays of one place, so their contact has no one "
                      "value; give each place one, or leave it out with --ignore",
                      label, in_quotes(column->name)));
    } else if (by_person && !by_place && network.vertices.columns.find(column->name) == nullptr) {
      network.vertices.columns.set(select_rows(*column, *by_person));
    } else {
      left_out.push_back(in_quotes(column->name));
    }
  }
  if (!left_out.empty()) {
    importer.note(fmt::format("{}: left out, as they describe neither a place nor a person: {}", label,
                              listed(left_out)));
  }
  return of_places;
}

}  // namespace

void read_stays(Importer& importer, const Table& table) {
  ColumnFinder finder(table, &importer.roles);
  const std::size_t person = require_first(finder, "person", {stay_person_keys, usual::patient_number});
  const std::size_t place = require_first(finder, "place", {stay_place_keys, hospital_place_keys});
  constexpr auto midnights = DayColumn::Midnights::are_days_if_all;
  DayColumn starts(importer, table,
                   require_first(finder, "start", {ward_start_keys, stay_start_keys, hospital_start_keys}),
                   midnights);
  starts.numbers().may_set_unit();
  DayColumn ends(importer, table,
                 require_first(finder, "end", {ward_end_keys, stay_end_keys, hospital_end_keys}), midnights);
  const std::vector<std::size_t> structural = finder.taken();
  RowFilter filter(importer, table, finder);
  for (const std::size_t column : finder.left_over()) {
    if (!is_one_of(name_key(table.names[column]), PersonLimits::keys)) continue;
    table.refuse(
        fmt::format("the column {0} limits a person, and not a stay; move it to a table for --vertices, "
                    "or leave it out with --ignore {0}",
                    in_quotes(table.names[column])));
  }
  FurtherColumns further(
      importer, table, finder,
      {structural, fmt::format("id place source target time end {}", usual::end), "probability rate"});
  TextColumnBuilder places("place");

  auto& all = importer.named.network.contacts;
  ContactTable& rows = all ? *all : all.emplace();
  const std::size_t earlier_rows = rows.size();
  importer.scan(table, finder, "stays", [&](Block& block) {
    filter.apply(block);
    blank_open_ends(block.columns[ends.numbers().column()]);
    if (rows.size() + block.size > max_table_rows) table.refuse("there are too many stays; import fewer");
    importer.vertices.add(table, block, person, rows.source);
    const auto from = starts.read_finite(block, "a stay needs a start");
    const auto until = ends.read_finite(block, "leave it empty for a stay that goes on", true);
    for (std::size_t row = 0; row < block.size; ++row) {
      const Instant start = rows.time.emplace_back(Instant{from[row].first + 0.0});
      const Instant end = rows.end.emplace_back(
          Instant{(importer.options.open_end ? until[row].first : until[row].last) + 0.0});
      Instant& last = importer.last_time_of_stays;
      last = {std::fmax(last.value, std::fmax(from[row].last, until[row].last))};
      if (end < start) {
        table.refuse(block, row, ends.numbers().column(),
                     "the stay ends before it starts; correct it, or leave such rows out with --where");
      }
      if (block.columns[place].is_blank(row))
        table.refuse(block, row, place,
                     "a stay needs a place; give one, or leave such rows out with --where");
      places.append(block.columns[place].spelling(row));
    }
    further.append(block);
  });
  filter.report();
  rows.target = rows.source;
  Columns columns = further.finish();
  columns.set(std::move(places).finish());
  rows.columns = stacked(rows.columns, earlier_rows, columns, rows.size() - earlier_rows);
  if (const TimeForm form = starts.numbers().form(); form != TimeForm::number)
    importer.named.contact_time_form = form;
}

void close_open_stays(Importer& importer, const std::string& label) {
  ContactTable& rows = *importer.named.network.contacts;
  const bool is_given = !importer.options.as_of.empty();
  const Instant last = is_given ? as_of_option(importer) : importer.last_time_of_stays;
  const auto formatted = [&](Instant time) {
    return format_instant(time, importer.named.contact_time_form, importer.scale.frame());
  };
  std::size_t count = 0;
  for (const RowId row : rows.end.ids()) {
    if (!std::isnan(rows.end[row].value)) continue;
    if (rows.time[row] > last) {
      throw InputError(fmt::format("{}: a stay of {} starts at {} and has no end; give a later --as-of",
                                   label, in_quotes(importer.named.vertex_ids.text(rows.source[row])),
                                   formatted(rows.time[row])));
    }
    rows.end[row] = last;
    ++count;
  }
  if (count == 0) return;
  if (!is_given) importer.named.known_until = last;
  importer.note(fmt::format("{}: {} stays have no end, and last until {}{}", label, count, formatted(last),
                            is_given ? "" : ", the table's last time; --as-of gives a later one"));
}

void pair_stays(Importer& importer, const std::string& label) {
  ContactTable& contacts = *importer.named.network.contacts;
  if (contacts.size() == 0) return;
  ContactTable rows = std::exchange(contacts, {});
  merge_alike_places(*rows.columns.edit("place"), importer.options.text.ids, label);
  const NamedColumn& places = *rows.columns.find("place");
  const std::vector<Stay> stays = sorted_stays(rows, places);
  const std::string& option = importer.options.linger;
  const Duration linger{option.empty() ? 0 : parse_duration_option(option, importer.scale, "--linger")};
  contacts.directed = !option.empty();
  contacts.open_end = rows.open_end;

  // Those who come later, and before the place is clear of this stay.
  const auto comers_end = [&](const Stay& stay) {
    return std::partition_point(&stay, stays.data() + stays.size(), [&](const Stay& other) {
      return other.place == stay.place && other.start <= stay.end + linger;
    });
  };
  std::size_t most = 0;
  for (const Stay& stay : stays)
    most += static_cast<std::size_t>(comers_end(stay) - &stay - 1) * (contacts.directed ? 2 : 1);
  if (most > max_stepped_contacts) {
    throw InputError(
        fmt::format("{}: the stays would give {:.3g} contacts, and the limit is {}; take smaller places, as "
                    "with --column place=room, or a shorter time with --where",
                    label, static_cast<double>(most), max_stepped_contacts));
  }
  std::vector<std::size_t> place_of;
  place_of.reserve(most);
  for (auto* column : {&contacts.source, &contacts.target}) column->reserve(most);
  for (auto* column : {&contacts.time, &contacts.end}) column->reserve(most);
  const auto add = [&](const Stay& from, const Stay& to) {
    const Instant start = std::max(from.start, to.start);
    const Instant end = std::min(from.end + linger, to.end);
    if (from.person == to.person || end < start || (end == start && contacts.open_end)) return;
    contacts.source.push_back(from.person);
    contacts.target.push_back(to.person);
    contacts.time.push_back(start);
    contacts.end.push_back(end);
    place_of.push_back(index_of(from.place));
  };
  for (const Stay& stay : stays) {
    for (const Stay *other = &stay + 1, *last = comers_end(stay); other != last; ++other) {
      add(stay, *other);
      if (contacts.directed) add(*other, stay);
    }
  }
  contacts.columns = sort_out_columns(importer, rows, places, label).select_rows(place_of);
  importer.note(fmt::format("{}: {} stays in {} places give {} contacts", label, rows.size(),
                            places.dictionary.size(), contacts.size()));
}

}  // namespace pathmill
