// One call of the library: turns its tables and keywords into a request, and reports to its Monitor.
#pragma once

#include <atomic>
#include <exception>
#include <new>
#include <string>
#include <vector>

#include "api/translation.hpp"

namespace pathmill::v1 {

class Call final : public Observer {
 public:
  // `name` is that of a function of options/calls.hpp.
  explicit Call(std::string name, Monitor monitor = {})
      : name_(std::move(name)), monitor_(std::move(monitor)) {}

  // These throw Error for what the call does not take.
  Call& add(const Keyword& keyword);
  Call& add(const Keywords& keywords);
  Call& add(const InputTable& table, const std::string& what);
  Call& add(std::shared_ptr<const MemoryTable> table);
  void set_flag(const std::string& name) { request_.options[name]; }

  // Gives what body(request, caller) does, and turns its failures into the public exceptions.
  template <class Body>
  auto run(Body body) {
    const std::stop_callback on_stop(monitor_.stop, [this] { stop_ = true; });
    end_if_stopped();
    auto result = with_public_errors([&] { return body(request_, calls::Caller{*this, stop_}); });
    end_if_stopped();
    return result;
  }

  // A container that refuses a size has been asked for it by the input, so that is an Error too.
  template <class Body>
  static auto with_public_errors(Body body) {
    try {
      return body();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      throw Error(calls::with_keywords(error.what()));
    }
  }

  void warn(std::string_view line) override;
  void progress(std::uint64_t done, std::uint64_t total) override;
  void iteration(std::uint64_t number, double gap) override;

  std::vector<std::string> warnings;

 private:
  std::string name_of_table(const std::vector<Row>& rows, const std::string& what);
  void tell(const std::function<void()>& report);
  void end_if_stopped() const;

  std::string name_;
  Monitor monitor_;
  calls::Request request_;
  std::atomic<bool> stop_ = false;
  std::exception_ptr monitor_failure_;
};

}  // namespace pathmill::v1
