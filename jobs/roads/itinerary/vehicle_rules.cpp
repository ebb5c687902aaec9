#include "jobs/roads/itinerary/vehicle_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>
#include <string_view>
#include <utility>

#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/itinerary/energy.hpp"

namespace pathmill {
namespace {

// The "kw" of "charger (kW)".
std::string unit_of_column(const NamedColumn& column) {
  const std::size_t first = column.name.find_first_of("([");
  if (first == std::string::npos) return {};
  std::string unit = column.name.substr(first + 1, column.name.find_first_of(")]", first) - first - 1);
  std::erase(unit, ' ');
  for (char& letter : unit) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return unit;
}

// What turns the column `charger` into the edges' energy for each time unit. Beside a power, an energy
// without a unit is in kWh.
std::optional<double> charger_factor(const Network& network, const NamedColumn& chargers) {
  using Units = std::array<std::pair<std::string_view, double>, 7>;
  constexpr Units in_kw{{{"w", 1e-3}, {"kw", 1}, {"mw", 1e3}}};
  constexpr Units in_kwh{{{"", 1},
                          {"wh", 1e-3},
                          {"kwh", 1},
                          {"mwh", 1e3},
                          {"j", 1 / 3.6e6},
                          {"kj", 1 / 3.6e3},
                          {"mj", 1 / 3.6}}};
  const auto size_of_unit = [](const Units& units, const std::string& name) {
    const auto found =
        std::find_if(units.begin(), units.end(), [&](const auto& unit) { return unit.first == name; });
    return found == units.end() ? 0 : found->second;
  };
  const std::string power = unit_of_column(chargers);
  if (power.empty()) return 1;
  const EdgeTable& edges = network.plain().edges.value();
  const NamedColumn* const energy = energy_column(network.plain());
  const double hour = edges.read_time ? edges.read_time("1h").value_or(0) : 0;
  const double divisor = hour * (energy == nullptr ? 0 : size_of_unit(in_kwh, unit_of_column(*energy)));
  if (divisor == 0 || size_of_unit(in_kw, power) == 0) return std::nullopt;
  return size_of_unit(in_kw, power) / divisor;
}

RuleFault fault_of_breaks(const Fields& fields, const Network& network) {
  if (!fields.has(Field::max_driving)) {
    if (!fields.has(Field::break_) && !fields.has(Field::driven)) return {};
    return {Reason::missing_value, "break and driven need max_driving"};
  }
  if (!fields.has(Field::break_)) return {Reason::missing_value, "max_driving needs the length of a break"};
  const NamedColumn* const stops = network.vertices.columns.find("stop");
  if (stops != nullptr && stops->is_text())
    return {Reason::bad_value, "breaks need 1 or 0 in the vertices' column 'stop', which holds text"};
  return {};
}

RuleFault fault_of_battery(const Fields& fields, const Network& network) {
  if (!fields.has(Field::battery)) {
    if ((fields.given() & set_of(Field::charge, Field::reserve, Field::plug_time)) == 0) return {};
    return {Reason::missing_value, "charge, reserve and plug_time need a battery"};
  }
  const double capacity = fields.number(Field::battery);
  if (fields.number(Field::charge) > capacity) return {Reason::bad_value, "charge is above battery"};
  if (fields.number(Field::reserve) > fields.number_or(Field::charge, capacity))
    return {Reason::bad_value, "reserve is above the charge at the start"};
  if (energy_column(network) == nullptr)
    return {Reason::bad_value, "a battery needs an edge column 'energy' of numbers"};
  const NamedColumn* const chargers = network.vertices.columns.find("charger");
  if (chargers == nullptr) return {};
  if (chargers->is_text())
    return {Reason::bad_value, "the vertices' column 'charger' holds text, and must hold numbers"};
  if (charger_factor(network, *chargers)) return {};
  return {Reason::bad_value,
          fmt::format("the unit of the vertices' column '{}' cannot be converted; it needs W, kW or MW, "
                      "an energy in Wh or kWh, and --time-unit",
                      chargers->name)};
}

}  // namespace

itinerary::Vehicle vehicle_of(const Query& query, const Network& /*network*/) {
  const Fields& fields = query.fields;
  itinerary::Vehicle vehicle;
  if (fields.has(Field::max_driving))
    vehicle.breaks = {{fields.number(Field::max_driving)},
                      {fields.number(Field::break_)},
                      fields.duration_or(Field::driven, {})};
  if (fields.has(Field::battery)) {
    vehicle.battery = {fields.number(Field::battery),
                       fields.number_or(Field::charge, fields.number(Field::battery)),
                       fields.number_or(Field::reserve, 0), fields.duration_or(Field::plug_time, {})};
  }
  const WaitAt wait_at = wait_at_of(query).value_or(WaitAt::anywhere);
  vehicle.waiting = wait_at == WaitAt::anywhere ? itinerary::Waiting::anywhere
                    : wait_at == WaitAt::stops  ? itinerary::Waiting::at_rest_stops
                                                : itinerary::Waiting::nowhere;
  return vehicle;
}

RuleFault fault_of_vehicle(const Query& query, const Network& network) {
  RuleFault fault = fault_of_breaks(query.fields, network.plain());
  return fault.reason != Reason::none ? fault : fault_of_battery(query.fields, network.plain());
}

const NamedColumn* energy_column(const Network& network) {
  const NamedColumn* const column = network.edges ? network.edges->columns.find("energy") : nullptr;
  return column != nullptr && !column->is_text() ? column : nullptr;
}

std::vector<double> charging_rates(const Network& network) {
  const NamedColumn* const chargers = network.vertices.columns.find("charger");
  if (chargers == nullptr) return {};
  const double factor = charger_factor(network, *chargers).value_or(0);
  std::vector<double> rates = chargers->numbers;
  // An endless rate fills any battery in a moment, and keeps the arithmetic finite.
  for (double& rate : rates) rate = rate > 0 ? std::min(rate * factor, 1e30) : 0;
  return rates;
}

std::vector<RowId> cycle_that_gains_energy(const Network& network) {
  const NamedColumn* const energy = energy_column(network);
  if (energy == nullptr) return {};
  return *network.memo.find_or_make(
      "energy/cycle", [&] { return itinerary::energy_levels(network, energy->numbers).gaining_cycle; });
}

}  // namespace pathmill
