// Between the public types and the program's own, which share their names.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "io/answers/answer_view.hpp"
#include "io/tables/memory_table.hpp"
#include "options/calls.hpp"

// Last, since it brings the public names into the program's namespace.
#include "pathmill/pathmill.hpp"

namespace pathmill::v1 {

std::shared_ptr<MemoryTable> table_of(const std::vector<Edge>& edges);
std::shared_ptr<MemoryTable> table_of(const std::vector<Contact>& contacts);

Row row_of(const Query& query);

// The table that a file of these rows would hold. It has the columns of `names` even if no row does.
std::shared_ptr<MemoryTable> table_of(const std::vector<Row>& rows, const std::string& label,
                                      std::set<std::string> names = {});
std::shared_ptr<MemoryTable> table_of_queries(const std::vector<Row>& rows, const pathmill::Network& network);

// Real numbers are doubles. Integers are spelled out, since they may be ids. A blank cell is NaN or the empty
// text.
std::vector<Row> public_rows(const TableRows& table);
void append_public_rows(const AnswerRows& rows, std::vector<Row>& result);

void append_public_answers(const AnswerRows& rows, std::vector<FullAnswer>& answers);

}  // namespace pathmill::v1
