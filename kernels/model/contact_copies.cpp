#include "kernels/model/contact_copies.hpp"

#include <vector>

namespace pathmill {

ContactTable with_copies(const ContactTable& contacts) {
  ContactTable copies = contacts;
  copies.repeats = {};
  std::vector<std::size_t> originals(contacts.columns.empty() ? 0 : contacts.size() * contacts.repeats.count);
  for (std::size_t row = 0; row < originals.size(); ++row) originals[row] = row % contacts.size();
  copies.columns = contacts.columns.select_rows(originals);
  const auto repeat = [&](auto& column, const auto& listed, const auto& shifted) {
    column.reserve(listed.size() * contacts.repeats.count);
    for (std::uint32_t copy = 1; copy < contacts.repeats.count; ++copy) {
      for (const auto cell : listed) column.push_back(shifted(cell, contacts.repeats.shift_of(copy)));
    }
  };
  const auto same = [](VertexId person, Duration /*shift*/) { return person; };
  const auto later = [](Instant time, Duration shift) { return time + shift; };
  repeat(copies.source, contacts.source, same);
  repeat(copies.target, contacts.target, same);
  repeat(copies.time, contacts.time, later);
  repeat(copies.end, contacts.end, later);
  return copies;
}

}  // namespace pathmill
