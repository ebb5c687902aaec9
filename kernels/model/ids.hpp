// A type for each sort of id, so that they cannot be mixed up.
#pragma once

#include <cstdint>

#include "kernels/model/support/id_containers.hpp"

namespace pathmill {

enum class VertexId : std::uint32_t {};   // dense, from 0; io/ keeps the user's own ids
enum class RowId : std::uint32_t {};      // a row of /edges or /contacts
enum class ArcId : std::uint32_t {};      // one direction of a row, numbered by its tail
enum class ProfileId : std::uint32_t {};  // dense, from 0
enum class QueryId : std::uint64_t {};    // a row of the whole batch

}  // namespace pathmill
