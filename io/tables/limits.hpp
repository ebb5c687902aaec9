// Inputs past these sizes are refused before memory is set aside for them.
#pragma once

#include <cstddef>

namespace pathmill {

inline constexpr std::size_t max_table_rows = 2'000'000'000;  // both directions of a row fit 32 bits
inline constexpr std::size_t max_table_columns = 20'000;
inline constexpr std::size_t max_line_bytes = std::size_t{8} << 20;
inline constexpr std::size_t max_id_bytes = 1024;
inline constexpr std::size_t max_stepped_contacts = 500'000'000;

inline constexpr std::size_t max_workbook_bytes = std::size_t{1} << 30;  // unpacked, with every use of a text
inline constexpr std::size_t max_workbook_cells = 50'000'000;

// A compressed file may grow to the larger of these two.
inline constexpr std::size_t free_unpacked_bytes = std::size_t{128} << 20;
inline constexpr std::size_t max_unpacking_ratio = 200;

}  // namespace pathmill
