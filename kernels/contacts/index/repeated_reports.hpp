// Finds the contacts that both of their people have reported. The undirected contacts (a, b) and (b, a) at
// one moment are one contact, and must not double the chance of an infection. Chains do not care.
#pragma once

#include "kernels/contacts/index/contact_index.hpp"

namespace pathmill {

// For each contact, the moment from which it adds to the exposure of its pair: its own `time` unless it
// repeats another, Instant::never() if all of it does, and else the end of the contact that it overlaps.
// Empty if no contact repeats another. Of two instants, the one with the greater `probability` counts.
// Linear time.
IdVector<RowId, Instant> counted_from(const ContactTable& contacts, const ContactIndex& index);

}  // namespace pathmill
