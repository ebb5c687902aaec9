// Reads a laboratory's export: rows of `id`, `date` and `result`, any number for a person and in any order.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/networks/import/day_column.hpp"

namespace pathmill {

struct TestedPerson {
  VertexId person = no_id<VertexId>;  // no_id for somebody who is not in the network
  DayColumn::Span first_positive{not_given, not_given};
  std::vector<double> negatives;  // rising, and none after the first positive; a date counts from its start
};

// By each person's id, as the network spells it. Throws InputError.
std::map<std::string, TestedPerson> read_lab_tests(Importer& importer, const NamedNetwork& named,
                                                   const Table& table);

// The people in a block's column of ids, each with the id as the network spells it. Refuses an empty cell,
// and an id that nearly is somebody's.
std::vector<std::pair<std::string, VertexId>> people_in(const Table& table, const Block& block,
                                                        std::size_t column, const VertexIds& known);

inline constexpr std::string_view case_id_keys = "case caseid patient patientid person personid";
inline constexpr std::string_view result_keys =
    "testresult labresult pcrresult swabresult pcr caseclassification classification casestatus";

}  // namespace pathmill
