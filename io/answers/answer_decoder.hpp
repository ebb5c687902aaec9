// Turns the rows of an answers file back into Answers, for `verify` and the exports.
#pragma once

#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

// The rows as a kernel gave them. A vertex that the network lacks, or a negative row, becomes no_id.
// Nothing else is checked, so a step's row may lie outside its table. Without `queries`, times stay
// as the file has them.
std::vector<Answer> decode_answers(const AnswerRows& rows, const NamedNetwork& named,
                                   const NamedQueries* queries = nullptr);

}  // namespace pathmill
