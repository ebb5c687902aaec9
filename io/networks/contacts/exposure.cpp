// Keeps a pair's contacts only in the periods in which they add up to enough.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <tuple>

#include "io/files/errors.hpp"
#include "io/networks/contacts/contact_tables.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// Periods follow each other from the time 0 on the local clock, so those of a day run from midnight to
// midnight.
class Periods {
 public:
  Periods(Duration length, const TimeScale& scale) : length_(length.value), scale_(scale) {}

  double number_of(Instant time) const { return std::floor((time.value + offset_at(time.value)) / length_); }
  Instant start_of(double number) const {
    const double local = number * length_;
    return {local - offset_at(local - offset_at(local))};
  }

 private:
  double offset_at(double time) const {
    if (!scale_.has_unit() || scale_.frame().zone.empty()) return 0;
    return scale_.to_units(scale_.zone().offset_at(time * scale_.unit_seconds()));
  }

  double length_;
  const TimeScale& scale_;
};

class ExposureFilter {
 public:
  ExposureFilter(ContactTable& contacts, const Periods& periods, Duration least, Duration of_instant)
      : contacts_(contacts),
        periods_(periods),
        least_(least * (1 - duration_tolerance)),
        of_instant_(of_instant) {}

  // Trims one pair's contacts, which come by their starts, and marks those of which something is left.
  void apply(std::span<const std::uint32_t> rows, std::vector<std::uint8_t>& is_kept) {
    add_up(rows);
    for (const std::uint32_t row : rows) is_kept[row] = trim(RowId{row}) ? 1 : 0;
  }

 private:
  // Time that several contacts share counts once. A period that one stretch covers whole gets no entry.
  void add_up(std::span<const std::uint32_t> rows) {
    totals_.clear();
    for (std::size_t at = 0; at < rows.size();) {
      const Instant start = contacts_.time[RowId{rows[at]}];
      Instant end = start;
      for (; at < rows.size() && contacts_.time[RowId{rows[at]}] <= end; ++at)
        end = std::max(end, contacts_.end_of(RowId{rows[at]}));
      const double first = periods_.number_of(start);
      const double last = periods_.number_of(end);
      if (end == start) {
        totals_[first] += contacts_.open_end ? Duration{0} : of_instant_;
      } else if (first == last) {
        totals_[first] += end - start;
      } else {
        totals_[first] += periods_.start_of(first + 1) - start;
        totals_[last] += end - periods_.start_of(last);
      }
    }
  }

  bool is_enough(double period) const {
    const auto total = totals_.find(period);
    return total == totals_.end() || total->second >= least_;
  }

  bool trim(RowId row) {
    const double first = periods_.number_of(contacts_.time[row]);
    const double last = periods_.number_of(contacts_.end_of(row));
    if (first == last) return is_enough(first);
    if (!is_enough(first)) contacts_.time[row] = periods_.start_of(first + 1);
    if (!is_enough(last)) contacts_.end[row] = periods_.start_of(last);
    return contacts_.time[row] < contacts_.end[row];
  }

  ContactTable& contacts_;
  const Periods& periods_;
  Duration least_;
  Duration of_instant_;
  std::map<double, Duration> totals_;
};

}  // namespace

void keep_long_exposures(Importer& importer, const std::string& label) {
  const ImportOptions& options = importer.options;
  const auto duration = [&](const std::string& text, std::string_view option) {
    return Duration{parse_duration_option(text, importer.scale, option)};
  };
  const Duration least = duration(options.min_exposure, "--min-exposure");
  const std::string per = options.per.empty() ? "1d" : options.per;
  const Duration period = duration(per, "--per");
  if (least > period) {
    throw InputError(fmt::format("--min-exposure {} does not fit into a period of {}; give a longer --per",
                                 options.min_exposure, per));
  }
  ContactTable& contacts = *importer.named.network.contacts;
  if (contacts.end.empty() && options.step.empty() && importer.scale.frame().unit_came_from_dates) {
    throw InputError(
        label + ": --min-exposure must know how long each contact stands for; give --step, as in --step 20s");
  }
  // A whole day ends a millisecond before the next one starts.
  const Duration spared{importer.named.contact_time_form >= TimeForm::date ? importer.scale.to_units(0.002)
                                                                           : 0};
  const Duration of_instant = options.step.empty() ? Duration{1} : duration(options.step, "--step");
  const Periods periods(period, importer.scale);

  const auto pair_of = [&](std::size_t row) {
    const VertexId source = contacts.source[id_at<RowId>(row)];
    const VertexId target = contacts.target[id_at<RowId>(row)];
    return contacts.directed || source < target ? std::pair(source, target) : std::pair(target, source);
  };
  const std::size_t people = importer.named.network.vertex_count;
  Buckets by_person = sort_into_buckets(contacts.size(), people,
                                        [&](std::size_t row) { return index_of(pair_of(row).first); });
  std::vector<std::uint8_t> is_kept(contacts.size());
  parallel_for(people, [&](std::size_t person) {
    std::uint32_t* const first = by_person.items.data() + by_person.first[person];
    std::uint32_t* const last = by_person.items.data() + by_person.first[person + 1];
    const auto rank = [&](std::uint32_t row) {
      return std::pair(pair_of(row).second, contacts.time[RowId{row}].value);
    };
    std::sort(first, last, [&](std::uint32_t a, std::uint32_t b) { return rank(a) < rank(b); });
    ExposureFilter filter(contacts, periods, least - spared, of_instant);
    for (std::uint32_t* begin = first; begin != last;) {
      std::uint32_t* const end =
          std::find_if(begin, last, [&](std::uint32_t row) { return pair_of(row) != pair_of(*begin); });
      filter.apply({std::exchange(begin, end), end}, is_kept);
    }
  });

  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < is_kept.size(); ++row) {
    if (is_kept[row] != 0) kept.push_back(row);
  }
  std::string line =
      fmt::format("{}: --min-exposure keeps {} of {} contacts", label, kept.size(), contacts.size());
  if (kept.empty() && contacts.end.empty() && options.step.empty())
    line += "; each counts for one time unit, unless --step says how long it stands for";
  if (kept.empty() && contacts.size() > 0) throw InputError(line + "; give a shorter one");
  importer.note(line);
  select_contacts(contacts, kept);
}

}  // namespace pathmill
