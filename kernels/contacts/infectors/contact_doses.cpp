#include "kernels/contacts/infectors/contact_doses.hpp"

#include <cfloat>
#include <cmath>
#include <stdexcept>
#include <string>

#include "kernels/contacts/index/repeated_reports.hpp"
#include "kernels/contacts/index/transmission.hpp"

namespace pathmill {
namespace {

// Null if the table has no value under that name.
const double* chances_in(const Columns& columns, const std::string& name, double most) {
  const NamedColumn* const column = columns.find(name);
  if (column == nullptr || (column->is_text() && column->dictionary.empty())) return nullptr;
  const auto is_bad = [&](double value) { return value < 0 || value > most; };
  if (column->is_text() || std::any_of(column->numbers.begin(), column->numbers.end(), is_bad)) {
    throw std::invalid_argument("the column '" + name + "' must hold numbers " +
                                (most == 1 ? "from 0 to 1" : "that are finite and at least 0"));
  }
  return column->numbers.data();
}

template <class Id>
bool has_chance(const double* values, Id id) {
  return values != nullptr && !std::isnan(values[index_of(id)]);
}

}  // namespace

double hazard_of_instant(double probability) { return std::min(-std::log1p(-probability), 20.0); }

ContactDoses::ContactDoses(const Network& network, const ContactIndex& index, const ChainQuery& limits)
    : contacts_(*network.contacts),
      index_(index),
      limits_(limits),
      counted_from_(counted_from(contacts_, index)),
      own_probability_(chances_in(contacts_.columns, "probability", 1)),
      own_rate_(chances_in(contacts_.columns, "rate", DBL_MAX)),
      infectiousness_(chances_in(network.vertices.columns, "infectiousness", DBL_MAX)),
      susceptibility_(chances_in(network.vertices.columns, "susceptibility", DBL_MAX)) {
  for (const RowId row : contacts_.time.ids()) {
    const bool is_instant = contacts_.end_of(row) == contacts_.time[row];
    const bool is_none = contacts_.source[row] == contacts_.target[row] || (is_instant && contacts_.open_end);
    const bool is_own = has_chance(is_instant ? own_probability_ : own_rate_, row);
    if (!is_none)
      has_kind_[index_of(is_own ? DoseKind::own : is_instant ? DoseKind::instant : DoseKind::lasting)] = true;
    const bool is_cut = (limits.avoided != nullptr && (*limits.avoided)[index_of(row)] != 0) ||
                        (limits.cuts != nullptr && limits.cuts->is_cut(row)) ||
                        (!counted_from_.empty() && counted_from_[row] != contacts_.time[row]);
    if (!is_none && !is_own && !is_cut && infectiousness_ == nullptr && susceptibility_ == nullptr) continue;
    is_special_.resize(contacts_.size());
    is_special_[index_of(row)] = true;
  }
}

void ContactDoses::refine(Dose dose, VertexId giver, VertexId taker, std::vector<Dose>& parts) const {
  parts.clear();
  const RowId row = dose.row;
  const bool is_instant = dose.is_instant();
  if ((limits_.avoided != nullptr && (*limits_.avoided)[index_of(row)] != 0) ||
      (is_instant && contacts_.open_end))
    return;
  double factor = (has_chance(infectiousness_, giver) ? infectiousness_[index_of(giver)] : 1) *
                  (has_chance(susceptibility_, taker) ? susceptibility_[index_of(taker)] : 1);
  if (has_chance(is_instant ? own_probability_ : own_rate_, row)) {
    dose.kind = DoseKind::own;
    factor *= is_instant ? hazard_of_instant(own_probability_[index_of(row)]) : own_rate_[index_of(row)];
  }
  const TimeWindow counted{counted_from_.empty() ? dose.from : std::max(dose.from, counted_from_[row]),
                           dose.until};
  const auto add = [&](TimeWindow part) {
    if (factor == 0 || (is_instant ? part.is_empty() : part.until <= part.from)) return;
    parts.push_back({part.from, part.until, factor * (is_instant ? 1 : (part.until - part.from).value),
                     dose.other, row, dose.kind});
  };
  if (limits_.cuts == nullptr || !limits_.cuts->is_cut(row)) return add(counted);
  for (const ContactCuts::Part& part : limits_.cuts->parts_of(row)) add(counted & window_of(part));
}

}  // namespace pathmill
