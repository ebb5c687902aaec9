#include "io/networks/write_turns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "io/files/hdf5/attributes.hpp"
#include "io/networks/write_columns.hpp"
#include "io/tables/counts.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {
namespace {

template <class ValueAt>
void write_whole_numbers(const h5::Object& group, const std::string& name, std::size_t rows,
                         ValueAt value_at) {
  write_computed<std::uint32_t>(group, name, h5::type_of<std::uint32_t>(), rows,
                                [&](std::size_t row) { return static_cast<std::uint32_t>(value_at(row)); });
}

void write_listed(const h5::Object& group, const NamedNetwork& named, const std::vector<Turn>& turns) {
  const EdgeTable& edges = named.network.edges.value();
  const IdColumn& ids = named.vertex_ids.column();
  const std::size_t rows = turns.size();
  write_ids(group, "source", ids, rows,
            [&](std::size_t row) { return index_of(tail_of(edges, turns[row].from)); });
  write_ids(group, "via", ids, rows,
            [&](std::size_t row) { return index_of(head_of(edges, turns[row].from)); });
  write_ids(group, "target", ids, rows,
            [&](std::size_t row) { return index_of(head_of(edges, turns[row].to)); });
  write_whole_numbers(group, "from_row", rows, [&](std::size_t row) { return row_of(turns[row].from); });
  write_whole_numbers(group, "to_row", rows, [&](std::size_t row) { return row_of(turns[row].to); });
  const h5::Handle real = h5::type_of<double>();
  write_computed<double>(group, "cost", real, rows, [&](std::size_t row) { return turns[row].cost.value; });
  write_computed<double>(group, "time", real, rows, [&](std::size_t row) { return turns[row].time.value; });
}

void write_sequences(const h5::Object& group, const NamedNetwork& named,
                     const std::vector<std::vector<Heading>>& sequences) {
  std::vector<std::size_t> numbers;
  std::vector<Heading> steps;
  for (std::size_t number = 0; number < sequences.size(); ++number) {
    steps.insert(steps.end(), sequences[number].begin(), sequences[number].end());
    numbers.resize(steps.size(), number);
  }
  write_whole_numbers(group, "sequence", steps.size(), [&](std::size_t row) { return numbers[row]; });
  write_whole_numbers(group, "row", steps.size(), [&](std::size_t row) { return row_of(steps[row]); });
  write_ids(group, "vertex", named.vertex_ids.column(), steps.size(),
            [&](std::size_t row) { return index_of(head_of(named.network.edges.value(), steps[row])); });
}

}  // namespace

void write_turn_rules(const h5::Object& file, const NamedNetwork& named, const TurnRules& rules) {
  if (rules.u_turn > Duration{}) h5::set_number(file, "u_turn", rules.u_turn.value);
  if (rules.u_turns_need_junction) h5::set_integer(file, "u_turns_need_junction", 1);
  if (!rules.listed.empty()) write_listed(file.create_group("turns"), named, rules.listed);
  if (!rules.banned_sequences.empty())
    write_sequences(file.create_group("banned_sequences"), named, rules.banned_sequences);
}

std::string describe_turn_rules(const TurnRules& rules) {
  const auto banned = static_cast<std::size_t>(std::count_if(
      rules.listed.begin(), rules.listed.end(), [](const Turn& turn) { return turn.is_banned(); }));
  std::string line = fmt::format("turns: {} banned, {} priced", with_commas(banned),
                                 with_commas(rules.listed.size() - banned));
  if (!rules.banned_sequences.empty())
    line += "; " + counted(rules.banned_sequences.size(), "banned sequence");
  if (!rules.u_turn.is_finite()) {
    line += "; other U-turns are banned";
  } else if (rules.restricts_u_turns()) {
    line += fmt::format("; a U-turn takes {}{}", rules.u_turn.value,
                        rules.u_turns_need_junction ? ", and needs a junction or a dead end" : "");
  }
  const auto access_only =
      static_cast<std::size_t>(std::count(rules.is_access_only.begin(), rules.is_access_only.end(), 1));
  return access_only == 0 ? line : fmt::format("{}; {} for access only", line, counted(access_only, "edge"));
}

void add_to_hash(Hasher& hasher, const TurnRules& rules) {
  hasher.add(rules.listed);
  hasher.add(rules.banned_sequences.size());
  for (const std::vector<Heading>& sequence : rules.banned_sequences) hasher.add(sequence);
  for (const std::vector<Heading>& sequence : rules.conditional_sequences) hasher.add(sequence);
  hasher.add(rules.u_turn.value);
  hasher.add(rules.u_turns_need_junction);
  hasher.add(rules.is_access_only);
}

}  // namespace pathmill
