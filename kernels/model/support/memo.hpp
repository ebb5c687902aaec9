// A cache on the network, so that repeated small calls from Python or C++ do not prepare again.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <type_traits>

namespace pathmill {

// What batches work out from one network alone and no index holds, kept for a program that asks many small
// ones. It keeps nothing until it is started, which promises that the network neither changes nor moves. A
// copy belongs to another network, and so is empty and not started.
class Memo {
 public:
  Memo() = default;
  Memo(const Memo& /*other*/) noexcept {}
  Memo& operator=(const Memo& /*other*/) noexcept {
    return *this;
  }  // NOLINT(bugprone-unhandled-self-assignment)

  void start() const { is_started_ = true; }
  bool is_started() const { return is_started_; }

  // The value that `make` gave under this name, which must stand for one type. Calls may run concurrently.
  template <class Make, class Value = const std::invoke_result_t<Make>>
  std::shared_ptr<Value> find_or_make(const std::string& name, Make make) const {
    std::unique_lock lock(mutex_);
    if (const auto found = values_.find(name); found != values_.end())
      return std::static_pointer_cast<Value>(found->second);
    lock.unlock();
    const std::shared_ptr<Value> made(new Value(make()));  // not make_shared, which would have to move it
    lock.lock();
    return is_started_ ? std::static_pointer_cast<Value>(values_.try_emplace(name, made).first->second)
                       : made;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_started_ = false;
  mutable std::map<std::string, std::shared_ptr<const void>> values_;
};

}  // namespace pathmill
