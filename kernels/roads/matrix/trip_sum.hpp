// A sum of trips in fixed point. Unlike one in floating point, it does not depend on the order of its terms,
// so shards and resumed runs add up to the very same flows.
#pragma once

namespace pathmill {

class TripSum {
 public:
  static constexpr double most = 1e18;

  TripSum() = default;
  explicit TripSum(double trips) : parts_(trips == 0 ? 0 : static_cast<Parts>(trips * parts_in_a_trip)) {}

  TripSum& operator+=(TripSum more) {
    parts_ += more.parts_;
    return *this;
  }
  bool is_zero() const { return parts_ == 0; }
  long double trips() const { return static_cast<long double>(parts_) / parts_in_a_trip; }

 private:
  __extension__ using Parts = unsigned __int128;
  static constexpr double parts_in_a_trip = 0x1p66;

  Parts parts_ = 0;
};

}  // namespace pathmill
