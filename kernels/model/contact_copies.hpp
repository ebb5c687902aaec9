// Writes out the repeats of a network's contacts, for the searches that need every contact as a row.
#pragma once

#include <cstddef>

#include "kernels/model/network.hpp"

namespace pathmill {

// The most contacts that the searches can index.
inline constexpr std::size_t most_copied_contacts = (std::size_t{1} << 31) - 1;

// Copy k of row r becomes row k * size + r, and the result repeats no more.
ContactTable with_copies(const ContactTable& contacts);

}  // namespace pathmill
