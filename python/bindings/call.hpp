// One call of the engine, on a thread of its own that never touches Python.
//
// So the interpreter can wait without its lock and give up at any moment, even in a stage that heeds no stop,
// and what OpenMP and HDF5 keep for each thread ends with the call.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "options/calls.hpp"
#include "pipeline/engine/observer.hpp"

namespace pathmill::python {

namespace py = pybind11;

// What a call and the interpreter tell each other while it runs.
class Channel final : public Observer {
 public:
  struct News {
    std::vector<std::string> warnings = {};
    std::string units = {};  // empty until the solving starts
    std::uint64_t done = 0;
    std::uint64_t total = 0;
  };

  void warn(std::string_view line) override;
  void start_solving(std::string_view units, std::uint64_t resumed) override;
  void progress(std::uint64_t done, std::uint64_t total) override;
  void iteration(std::uint64_t number, double gap) override;
  News news() const;
  calls::Caller caller() { return {*this, stop}; }

  std::atomic<bool> stop = false;

 private:
  mutable std::mutex mutex_;
  News news_;
};

// Makes the Python value of a finished call, under the interpreter's lock. It holds no Python object.
using Outcome = std::function<py::object()>;

class Call {
 public:
  // The body must own all that it uses, since it may outlive its caller.
  explicit Call(std::function<Outcome(Channel&)> body);
  Call(Call&&) = default;
  ~Call();

  bool wait(double seconds);  // whether the call has ended
  py::object result();        // once, after its end; throws what the body threw
  void stop() { channel_->stop = true; }
  Channel::News news() const { return channel_->news(); }

 private:
  std::shared_ptr<Channel> channel_;
  std::future<Outcome> outcome_;
  std::thread thread_;
};

// Never fails: a message may quote a file that is not UTF-8.
py::str as_str(std::string_view text);

}  // namespace pathmill::python
