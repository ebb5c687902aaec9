// The one list of the columns of /queries that say what is asked. Options, readers, writers, hashes, checks
// and the library all follow from it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

#include "kernels/model/ids.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {

// The kinds that one adapter answers. A kind may be in several families: `fastest` is in all of them.
enum class Family : std::uint8_t { routes, timed, contacts, itineraries };
inline constexpr std::array families{Family::routes, Family::timed, Family::contacts, Family::itineraries};

// A bit for each kind of each family.
using KindSet = std::uint64_t;
inline constexpr std::size_t most_kinds = 16;
static_assert(kind_names.size() <= most_kinds);

constexpr KindSet kinds_of(Family family, auto... kinds) {
  return ((KindSet{1} << (index_of(family) * most_kinds + index_of(kinds))) | ...);
}

namespace used_by {
inline constexpr KindSet budget = kinds_of(Family::routes, Kind::budget);
inline constexpr KindSet window = kinds_of(Family::timed, Kind::window);
inline constexpr KindSet trips = window | kinds_of(Family::timed, Kind::fastest);
inline constexpr KindSet latest = kinds_of(Family::timed, Kind::latest);
inline constexpr KindSet schedules = trips | latest;
inline constexpr KindSet cheapest = budget | kinds_of(Family::routes, Kind::shortest);
inline constexpr KindSet limited = budget | kinds_of(Family::routes, Kind::front);
inline constexpr KindSet isochrones = kinds_of(Family::routes, Kind::reach);
inline constexpr KindSet timed_reach = kinds_of(Family::timed, Kind::reach);
inline constexpr KindSet routes = cheapest | limited | isochrones | kinds_of(Family::routes, Kind::fastest);
inline constexpr KindSet roads = schedules | timed_reach | routes;
inline constexpr KindSet chains =
    kinds_of(Family::contacts, Kind::restless, Kind::reach, Kind::fastest, Kind::size, Kind::outbreak);
inline constexpr KindSet outbreak = kinds_of(Family::contacts, Kind::outbreak);
inline constexpr KindSet tours = kinds_of(Family::itineraries, Kind::tour);
inline constexpr KindSet itineraries = tours | kinds_of(Family::itineraries, Kind::fastest);
}  // namespace used_by

// How a cell may be written, besides as a plain number.
enum class FieldType : std::uint8_t {
  number,
  share,     // 20%
  duration,  // 90min
  instant,   // 08:30, or a date
  text,      // its number is a position in the batch's list of texts
  limits,    // stands for all columns max_NAME; its number only says that there is one
  rate,      // 0.2/d
  flag,      // yes or no, as 1 or 0; its option takes no value
  implied,   // follows from another cell, and is neither a column nor an option
};

constexpr std::string_view placeholder_of(FieldType type) {
  return std::to_array<std::string_view>(
      {"N", "SHARE", "DURATION", "TIME", "TEXT", "NAME=VALUE", "RATE", "", ""})[index_of(type)];
}

// The values that a column allows, and how a message describes them.
struct ValueRange {
  bool (*holds)(double);
  std::string_view words;
};

namespace within {
inline constexpr ValueRange from_zero{[](double x) { return x >= 0; }, "a value of at least 0"};
inline constexpr ValueRange finite_from_zero{[](double x) { return x >= 0 && std::isfinite(x); },
                                             "a finite value of at least 0"};
inline constexpr ValueRange counts{[](double x) { return x >= 0 && x == std::floor(x); },
                                   "a whole number of at least 0"};
inline constexpr ValueRange finite{[](double x) { return std::isfinite(x); }, "a finite value"};
inline constexpr ValueRange deadlines{[](double x) { return x > -HUGE_VAL; }, "a time, or inf"};
inline constexpr ValueRange chances{[](double x) { return x >= 0 && x <= 1; }, "a value from 0 to 1"};
inline constexpr ValueRange yes_or_no{[](double x) { return x == 0 || x == 1; }, "yes or no"};
inline constexpr ValueRange counts_from_one{[](double x) { return x >= 1 && x == std::floor(x); },
                                            "a whole number of at least 1"};
inline constexpr ValueRange run_counts{[](double x) { return x >= 1 && x <= 1e8 && x == std::floor(x); },
                                       "a whole number from 1 to 100,000,000"};
inline constexpr ValueRange seeds{[](double x) { return x >= 0 && x < 0x1p53 && x == std::floor(x); },
                                  "a whole number of at least 0 and below 2^53"};
}  // namespace within

// Name, type, range, the kinds that use it, and help. Append new columns.
// clang-format off
#define PATHMILL_QUERY_COLUMNS(COLUMN) \
  COLUMN(budget, duration, from_zero, budget | window | isochrones | timed_reach, "the most time that a route may take") \
  COLUMN(slack, share, from_zero, budget | window, "how much slower than the fastest route it may be: 0.2 is 20%") \
  COLUMN(epsilon, share, finite_from_zero, budget, "accept a budget route that costs this much more than the best") \
  COLUMN(depart, instant, finite, trips | timed_reach | chains | itineraries, "the earliest departure, or first contact") \
  COLUMN(depart_by, instant, deadlines, window | chains, "the latest start of paid time, or first contact") \
  COLUMN(arrive_after, instant, finite, chains | tours, "the earliest last contact, or start of a stop's service") \
  COLUMN(arrive_by, instant, deadlines, latest | window | timed_reach | chains | tours, "the latest arrival, or last contact; when a tour's stop is due") \
  COLUMN(max_wait, duration, from_zero, chains, "the longest gap between two contacts of a chain") \
  COLUMN(min_wait, duration, finite_from_zero, chains, "the shortest such gap") \
  COLUMN(max_hops, number, counts, schedules | limited | chains, "the most edges in a route, or contacts in a chain") \
  COLUMN(max, limits, from_zero, schedules | limited, "the most that a route's total of an edge column may be: toll=5") \
  COLUMN(minimise, text, from_zero, window | cheapest, "a sum of edge columns, as in 'cost + 0.02*time' (default cost)") \
  COLUMN(avoid, text, from_zero, roads | chains | itineraries, "use no edge or contact that passes this test, as in 'toll > 0'") \
  COLUMN(latent, duration, finite_from_zero, chains, "how long after their infection somebody becomes infectious; in an outbreak also gamma:MEAN,SD") \
  COLUMN(infectious, duration, from_zero, chains, "how long they then stay so; with either, --depart is the source's infection") \
  COLUMN(probability, share, chances, outbreak, "that one instant contact of an outbreak infects") \
  COLUMN(rate, rate, finite_from_zero, outbreak, "at which a contact that lasts infects, as in 0.2/d") \
  COLUMN(runs, number, run_counts, outbreak, "how often an outbreak is simulated (default 1000)") \
  COLUMN(seed, number, seeds, outbreak, "of an outbreak's random numbers (default 0)") \
  COLUMN(wait_at, text, from_zero, schedules | timed_reach | itineraries, "where a timed route may wait: anywhere (the default), source or stops (on OpenStreetMap)") \
  COLUMN(max_driving, duration, from_zero, itineraries, "the longest that a driver may drive without a break") \
  COLUMN(break_, duration, finite_from_zero, itineraries, "how long a break lasts, at the source or a vertex with stop = 1") \
  COLUMN(driven, duration, finite_from_zero, itineraries, "the driving since the last break, at the start (default 0)") \
  COLUMN(battery, number, finite_from_zero, itineraries, "the capacity, in the unit of the edge column energy") \
  COLUMN(charge, number, finite_from_zero, itineraries, "the charge at the start (default: full)") \
  COLUMN(reserve, number, finite_from_zero, itineraries, "the least charge at every vertex (default 0)") \
  COLUMN(plug_time, duration, finite_from_zero, itineraries, "what each charge takes before energy flows (default 0)") \
  COLUMN(service, duration, finite_from_zero, tours, "how long the vehicle stands at a tour's stop") \
  COLUMN(approach, text, from_zero, tours, "any, or kerb to arrive with the stop on the vehicle's own side") \
  COLUMN(drive_on, text, from_zero, tours, "the side that traffic keeps, for the kerb: right (the default) or left") \
  COLUMN(sources, number, counts_from_one, outbreak, "in place of a source: each run starts from this many people, drawn at random") \
  COLUMN(r0, number, finite_from_zero, outbreak, "in place of the probability or the rate: how many one case infects on average") \
  COLUMN(major_size, number, from_zero, outbreak, "the size from which an outbreak is major (default: a tenth of the people)") \
  COLUMN(detect, share, chances, outbreak, "of the infected who are detected, and then isolated") \
  COLUMN(detect_after, duration, finite_from_zero, outbreak, "how long after becoming infectious that happens (default 0)") \
  COLUMN(trace_share, share, chances, outbreak, "of those who met a detected person who are traced") \
  COLUMN(trace_back, duration, from_zero, outbreak, "how long before the detection they may have met (default: any time)") \
  COLUMN(trace_delay, duration, finite_from_zero, outbreak, "from the detection to their quarantine (default 0)") \
  COLUMN(quarantine, duration, from_zero, outbreak, "how long the traced have no contact") \
  COLUMN(close_by, text, from_zero, outbreak, "a column of the people, such as their class, whose groups can be closed") \
  COLUMN(close_after, number, counts_from_one, outbreak, "how many detections in a group close it") \
  COLUMN(close_for, duration, from_zero, outbreak, "how long its people then have no contact") \
  COLUMN(baseline, text, from_zero, outbreak, "the id of the row with which an outbreak is compared, run by run") \
  COLUMN(latent_shape, implied, from_zero, chains, "") \
  COLUMN(latent_deviation, implied, finite_from_zero, chains, "") \
  COLUMN(infectious_shape, implied, from_zero, chains, "") \
  COLUMN(infectious_deviation, implied, finite_from_zero, chains, "") \
  COLUMN(vehicle_height, number, finite_from_zero, roads | itineraries, "in metres; the vehicle uses no edge whose maxheight is lower") \
  COLUMN(vehicle_width, number, finite_from_zero, roads | itineraries, "in metres, likewise") \
  COLUMN(vehicle_length, number, finite_from_zero, roads | itineraries, "in metres, likewise") \
  COLUMN(vehicle_weight, number, finite_from_zero, roads | itineraries, "in tonnes, likewise") \
  COLUMN(vehicle_axle_load, number, finite_from_zero, roads | itineraries, "in tonnes, likewise") \
  COLUMN(hazmat, flag, yes_or_no, roads | itineraries, "it carries dangerous goods, and uses no edge that bans them") \
  /* the end of the schema */
// clang-format on

// Format version 1 hashed this many columns whether or not a batch gave them. Later ones count only if given.
inline constexpr std::size_t fields_always_hashed = 10;

#define PATHMILL_FIELD_NAME(name, ...) name,
enum class Field : std::uint8_t { PATHMILL_QUERY_COLUMNS(PATHMILL_FIELD_NAME) };
#undef PATHMILL_FIELD_NAME

struct FieldSpec {
  std::string_view name;
  FieldType type;
  ValueRange range;
  KindSet users;
  std::string_view help;
};

// A name that C++ reserves has an underscore after it.
constexpr std::string_view column_name(std::string_view field) {
  return field.substr(0, field.size() - (field.ends_with('_') ? 1 : 0));
}

#define PATHMILL_FIELD_SPEC(name, type, range, users, help) \
  FieldSpec{column_name(#name), FieldType::type, within::range, (users), help},
inline constexpr auto query_schema = [] {
  using namespace used_by;
  return std::array{PATHMILL_QUERY_COLUMNS(PATHMILL_FIELD_SPEC)};
}();
#undef PATHMILL_FIELD_SPEC

inline constexpr std::size_t field_count = query_schema.size();
inline constexpr IdRange<Field> all_fields(field_count);

constexpr const FieldSpec& spec_of(Field field) { return query_schema[index_of(field)]; }
constexpr std::string_view name_of(Field field) { return spec_of(field).name; }
constexpr bool is_instant(Field field) { return spec_of(field).type == FieldType::instant; }
constexpr bool is_text(Field field) { return spec_of(field).type == FieldType::text; }
constexpr bool is_duration(Field field) { return spec_of(field).type == FieldType::duration; }

constexpr bool is_implied(Field field) { return spec_of(field).type == FieldType::implied; }

// A duration that may be written as a distribution, and the fields that then hold the rest of it.
struct DrawnField {
  Field mean;
  Field shape;  // a Period::Shape
  Field deviation;
};
inline constexpr DrawnField drawn_latent{Field::latent, Field::latent_shape, Field::latent_deviation};
inline constexpr DrawnField drawn_infectious{Field::infectious, Field::infectious_shape,
                                             Field::infectious_deviation};

// max-wait for max_wait.
inline std::string option_name(Field field) {
  std::string name(name_of(field));
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

// A bit for each field. It is one machine word for as long as the schema fits into one.
using FieldSet = std::conditional_t<(field_count <= 64), std::uint64_t, __uint128_t>;
static_assert(field_count <= 8 * sizeof(FieldSet));

constexpr FieldSet set_of(std::same_as<Field> auto... fields) {
  return ((FieldSet{1} << index_of(fields)) | ...);
}
constexpr bool contains(FieldSet set, Field field) { return (set & set_of(field)) != 0; }

constexpr std::size_t size_of(FieldSet set) {
  std::size_t count = 0;
  for (; set != 0; set &= set - 1) ++count;
  return count;
}

// Calls visit(field) for each field of the set, in the schema's order.
template <class Visit>
constexpr void for_each_field(FieldSet set, const Visit& visit) {
  for (std::size_t first = 0; first < field_count; first += 64) {
    for (auto word = static_cast<std::uint64_t>(set >> first); word != 0; word &= word - 1)
      visit(id_at<Field>(first + static_cast<std::size_t>(std::countr_zero(word))));
  }
}

template <class Test>
constexpr FieldSet fields_where(Test test) {
  FieldSet set = 0;
  for (const Field field : all_fields) set |= test(field) ? set_of(field) : 0;
  return set;
}

// In the order of the dimensions in vehicle.hpp.
inline constexpr std::array size_fields{Field::vehicle_height,    Field::vehicle_width,
                                        Field::vehicle_length,    Field::vehicle_weight,
                                        Field::vehicle_axle_load, Field::hazmat};
inline constexpr FieldSet vehicle_fields =
    fields_where([](Field field) { return std::count(size_fields.begin(), size_fields.end(), field) > 0; });

inline constexpr FieldSet instant_fields = fields_where(is_instant);
// Those that give a vehicle something to run out of, and those that count in the unit of the edges' energy.
inline constexpr FieldSet resource_fields = set_of(Field::max_driving, Field::battery);
inline constexpr FieldSet energy_fields = set_of(Field::battery, Field::charge, Field::reserve);

constexpr FieldSet fields_used_by(Family family, Kind kind) {
  return fields_where([=](Field field) { return (spec_of(field).users & kinds_of(family, kind)) != 0; });
}

}  // namespace pathmill
