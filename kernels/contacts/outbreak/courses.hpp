// The course of an infection: when a run starts and with whom, and when each infected person is infectious.
#pragma once

#include <optional>

#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/index/wait_rule.hpp"
#include "kernels/contacts/outbreak/exposure_index.hpp"
#include "kernels/contacts/outbreak/luck.hpp"

namespace pathmill {

struct Course {
  Instant onset;  // when the person becomes infectious
  // From then until they recover. It is widened by a rounding error, so that a period that is met on paper
  // is.
  TimeWindow infectious;
};

class Courses {
 public:
  Courses() = default;
  Courses(const Network& network, const ExposureIndex& index, const OutbreakQuery& query);

  // When the sources are infected. Nothing if they are infectious throughout the query's `first_contact`.
  std::optional<Instant> start(Luck run) const;
  // The moment from which a run without such a start counts its days.
  Instant beginning() const { return beginning_; }

  Course of_source(VertexId source, std::optional<Instant> start, Luck run) const;
  Course of(VertexId person, Instant infected, Luck run) const {
    if (is_plain_)
      return {infected + query_->chain.min_wait,
              {infected + waits_.shortest(person), infected + waits_.longest(person)}};
    return own_course(person, infected, run);
  }

 private:
  Course own_course(VertexId person, Instant infected, Luck run) const;
  bool ever_recovers(VertexId person) const;
  Course within_own_window(VertexId person, Course course) const;

  const OutbreakQuery* query_ = nullptr;
  const VertexTable* people_ = nullptr;
  TransmissionRule rule_;
  WaitRule waits_;
  bool is_plain_ = true;
  std::optional<TimeWindow> starts_;
  Instant beginning_;
};

}  // namespace pathmill
