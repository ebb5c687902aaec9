// When and to whom a road or a turn is closed, in the syntax of OpenStreetMap's conditional tags:
//
//   no @ (Mo-Fr 07:00-19:00 AND weight>7.5); yes @ (Dec 24)
//
// The road is open unless a clause says `no`, and the last clause whose conditions all hold decides. A
// condition that cannot be read holds under `no` and fails under `yes`, so that it never opens a road.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/rules/opening_hours.hpp"
#include "kernels/model/vehicle.hpp"

namespace pathmill {

// One `VALUE @ CONDITIONS` of a conditional tag.
struct ConditionalValue {
  std::string value;
  std::vector<std::string> conditions;  // none if it always holds
};

std::vector<ConditionalValue> split_conditional(std::string_view text);
std::string joined_conditional(const std::vector<ConditionalValue>& values);

class ClosureRule {
 public:
  explicit ClosureRule(std::string text);

  const std::string& text() const { return text_; }
  bool reads_clock() const;
  bool reads_size() const;

  // `moment` is a local time, in seconds since 1970.
  bool is_closed_at(double moment, const VehicleSize& size) const;
  bool is_always_closed(const VehicleSize& size) const;
  // Whether it is one dated closure that lasts through all of these times, which may be infinite.
  bool lasts_through(SecondSpan times) const;
  // The seconds of a day at which it is closed, rising.
  std::vector<SecondSpan> closed_on(LocalDay day, const VehicleSize& size) const;
  std::vector<SecondSpan> closed_on_any_day(const VehicleSize& size) const;

 private:
  struct SizeTest {
    Dimension dimension;
    double bound;
    bool if_less, if_equal, if_more;
  };
  struct Clause {
    bool closes = true;
    std::vector<SizeTest> sizes;
    std::vector<OpeningHours> times;

    bool add_condition(const std::string& text);  // false if it cannot be read
    bool suits(const VehicleSize& size) const;
  };

  std::vector<LocalDay> telling_days() const;

  std::string text_;
  std::vector<Clause> clauses_;
};

}  // namespace pathmill
