// What is left of the lasting contacts that `avoid` takes out for only a part of their time.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"

namespace pathmill {

class ContactCuts {
 public:
  // A stretch of time in which a contact may be used. It may reach beyond the contact.
  struct Part {
    Instant from;
    Instant until;
    bool excludes_from = false;
    bool excludes_until = false;

    bool holds(Instant time) const {
      return (excludes_from ? from < time : from <= time) && (excludes_until ? time < until : time <= until);
    }
  };

  // Rows must rise, and a row's parts too.
  void add(RowId row, std::span<const Part> parts) {
    is_cut_.resize(index_of(row) + 1);
    is_cut_.back() = true;
    rows_.push_back(row);
    parts_.insert(parts_.end(), parts.begin(), parts.end());
    first_.push_back(parts_.size());
  }

  bool empty() const { return rows_.empty(); }
  bool is_cut(RowId row) const { return index_of(row) < is_cut_.size() && is_cut_[index_of(row)]; }
  // The row must be cut.
  std::span<const Part> parts_of(RowId row) const {
    const auto at =
        static_cast<std::size_t>(std::lower_bound(rows_.begin(), rows_.end(), row) - rows_.begin());
    return {parts_.data() + first_[at], parts_.data() + first_[at + 1]};
  }
  bool allows(RowId row, Instant time) const {
    if (!is_cut(row)) return true;
    const std::span<const Part> parts = parts_of(row);
    return std::any_of(parts.begin(), parts.end(), [&](const Part& part) { return part.holds(time); });
  }
  std::size_t bytes() const { return parts_.size() * sizeof(Part) + rows_.size() * 12 + is_cut_.size() / 8; }

 private:
  std::vector<bool> is_cut_;
  std::vector<RowId> rows_;
  std::vector<std::size_t> first_{0};
  std::vector<Part> parts_;
};

}  // namespace pathmill
