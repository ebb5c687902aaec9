// Holds an estimate against a plain simulator that shares no code with the kernel. It gives every contact of
// every infectious person its chance, one by one, with the standard library's random numbers.
#pragma once

#include <string>
#include <vector>

#include "kernels/contacts/outbreak/outbreak_query.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

class OutbreakCheck {
 public:
  // One way in which a contact can infect, or can be traced.
  struct Meeting {
    RowId row;
    VertexId other;
    Instant start;
    bool may_infect;  // false against the direction of a directed contact
  };

  explicit OutbreakCheck(const Network& network);

  // What is wrong with the size and the other means of an answer of so many runs, or nothing. It objects only
  // to a gap that chance would hardly ever leave.
  std::string fault_of(const OutbreakQuery& query, const Answer& answer, double runs) const;

 private:
  const Network& network_;
  IdVector<VertexId, std::vector<Meeting>> meetings_;
  TimeWindow span_;
};

}  // namespace pathmill
