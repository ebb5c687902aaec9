// A possible transmission between two cases of an outbreak. There may be millions, so it is much smaller than
// an Answer and holds no chain.
#pragma once

#include <cstdint>

#include "kernels/model/answer.hpp"

namespace pathmill {

struct CaseLink {
  VertexId source{};
  VertexId target{};
  std::uint32_t hops = 0;  // 0 if no chain is known
  Status status = Status::undecided;
  Reason reason = Reason::none;
  Instant depart{not_given};
  Instant arrive{not_given};
};

}  // namespace pathmill
