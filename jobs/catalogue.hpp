// The catalogue of kinds: which question a row of the query table asks, and who answers it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// The kinds that share an adapter.
enum class Family : std::uint8_t { routes, timed, contacts };
inline constexpr std::array families{Family::routes, Family::timed, Family::contacts};

struct FiledQuery {
  Query query;
  Family family = Family::routes;
};

// Settles a row's kind, applies the default fields that reach it, and sets its defect, if any.
// The default kernel is left to the caller, since only an adapter knows whether it fits.
FiledQuery file_query(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
                      QueryId row);

bool is_in_range(Field field, double value);

// Nothing if the network lacks the table that the family searches.
std::unique_ptr<Adapter> make_adapter(Family family, const Network& network, const SolveOptions& options);

}  // namespace pathmill
