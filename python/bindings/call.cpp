#include "python/bindings/call.hpp"

#include <fmt/format.h>

#include <chrono>
#include <stdexcept>

namespace pathmill::python {

void Channel::warn(std::string_view line) {
  const std::lock_guard lock(mutex_);
  news_.warnings.push_back(calls::with_keywords(line));
}

void Channel::start_solving(std::string_view units, std::uint64_t /*resumed*/) {
  const std::lock_guard lock(mutex_);
  news_.units = units;
}

void Channel::progress(std::uint64_t done, std::uint64_t total) {
  const std::lock_guard lock(mutex_);
  news_.done = done;
  news_.total = total;
}

void Channel::iteration(std::uint64_t number, double gap) {
  const std::lock_guard lock(mutex_);
  news_.units = fmt::format("iterations, gap {:.1e}", gap);
  news_.done = number;
}

Channel::News Channel::news() const {
  const std::lock_guard lock(mutex_);
  return news_;
}

Call::Call(std::function<Outcome(Channel&)> body) : channel_(std::make_shared<Channel>()) {
  std::packaged_task<Outcome()> task([channel = channel_, body = std::move(body)] { return body(*channel); });
  outcome_ = task.get_future();
  thread_ = std::thread(std::move(task));
}

Call::~Call() {
  if (!thread_.joinable()) return;
  stop();
  thread_.detach();
}

bool Call::wait(double seconds) {
  if (!thread_.joinable()) return true;
  // No guard object: Python ends a daemon thread inside PyEval_RestoreThread, which in a destructor aborts.
  PyThreadState* const interpreter = PyEval_SaveThread();
  const bool has_ended =
      outcome_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
  if (has_ended) thread_.join();
  PyEval_RestoreThread(interpreter);
  return has_ended;
}

py::object Call::result() {
  if (thread_.joinable() || !outcome_.valid()) throw std::logic_error("the call has no result to give");
  return outcome_.get()();
}

py::str as_str(std::string_view text) {
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

}  // namespace pathmill::python
