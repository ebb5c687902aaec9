// The texts of a column.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

// Many strings in one block of memory.
class TextColumn {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  std::string_view operator[](std::size_t row) const {
    return {characters_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }
  void push_back(std::string_view text) {
    characters_.append(text);
    starts_.push_back(characters_.size());
  }
  void clear() {
    characters_.clear();
    starts_.resize(1);
  }

  const std::string& characters() const { return characters_; }
  const std::vector<std::size_t>& starts() const { return starts_; }
  bool operator==(const TextColumn&) const = default;

 private:
  std::string characters_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace pathmill
