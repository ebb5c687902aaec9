// pathmill's public C++ API: load or build a network, prepare it, and compute routes, chains and matrices in
// memory. Names, options, kinds, statuses and units are those of the query and answer files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)
namespace pathmill::v1 {

// Input that was refused, or a file that could not be read or written. The message says why.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A call was ended through its Monitor.
class Cancelled : public Error {
 public:
  using Error::Error;
};

// A vertex's id. An integer is spelled out: the id 12 of a file is "12".
using Id = std::string;

struct Edge {
  Id source;
  Id target;
  double cost = 0;  // at least 0; infinity closes the edge
  double time = 0;
};

struct Contact {
  Id source;
  Id target;
  double time = 0;
};

// One row of a batch. What is given decides its kind, unless `kind` names it.
struct Query {
  Id source = {};  // empty for `reach` backward
  Id target = {};  // empty for `reach` forward
  std::optional<double> budget = {};
  std::optional<double> slack = {};
  std::optional<double> epsilon = {};
  std::optional<double> depart = {};
  std::optional<double> depart_by = {};
  std::optional<double> arrive_after = {};
  std::optional<double> arrive_by = {};
  std::optional<double> max_wait = {};
  std::optional<double> min_wait = {};
  std::optional<double> max_hops = {};
  std::string kind = {};
  std::string kernel = {};
};

enum class Status : std::uint8_t { optimal, approximate, none, undecided, invalid, estimated };

struct Step {
  std::size_t row = 0;  // of the edges or contacts
  Id vertex;            // where the step arrives
  double depart = 0;    // NaN unless the query is timed
};

// Numbers that do not apply are NaN.
struct Answer {
  std::size_t query = 0;
  Id source;
  Id target;
  Status status = Status::undecided;
  std::string reason;  // empty for `optimal` and `approximate`
  std::string kernel;
  double cost = 0;
  double time = 0;
  std::size_t hops = 0;
  double depart = 0;
  double arrive = 0;
  double lower_bound = 0;
  double least_time = 0;
  std::vector<Step> path;
};

struct Options {
  int threads = 0;                           // 0: all that the process may use
  bool paths = true;                         // false leaves each `path` empty
  std::optional<std::uint64_t> effort = {};  // operations for one query
  std::optional<std::size_t> memory = {};    // bytes for all searches together
};

// A row of a query table, by the names of its columns: any that `pathmill run` reads. Text is read as a
// file's cell is, so "90min", "08:30" and dates work.
using Cell = std::variant<double, std::string>;
using Row = std::map<std::string, Cell>;

// The path of a file in any format that the command reads, or rows in memory.
struct InputTable {
  InputTable(const char* path) : content(path) {}
  InputTable(std::string path) : content(std::move(path)) {}
  InputTable(std::vector<Row> rows) : content(std::move(rows)) {}

  std::variant<std::string, std::vector<Row>> content;
};

// An option of the command, with `_` for `-`: {"max_wait", "2d"}, {"slack", 0.2}, {"undirected", true}. One
// that names a table takes a path or rows. One that may be repeated is given again.
struct Keyword {
  using Value = std::variant<bool, double, std::string, std::vector<Row>>;

  Keyword(std::string key, Value given) : name(std::move(key)), value(std::move(given)) {}
  template <class Integer>
  requires(std::is_integral_v<Integer> && !std::is_same_v<Integer, bool>)
      Keyword(std::string key, Integer given)
      : name(std::move(key)), value(std::to_string(given)) {}

  std::string name;
  Value value;
};
using Keywords = std::vector<Keyword>;

// Follows a call while it runs. The functions are called one at a time, but perhaps from other threads. If
// one throws, the call ends with that exception.
struct Monitor {
  std::function<void(std::uint64_t done, std::uint64_t total)> progress = {};
  std::function<void(const std::string&)> warn = {};
  // After a stop is requested, the call throws Cancelled. A search ends at once; reading and preparing finish
  // first.
  std::stop_token stop = {};
  std::function<void(std::uint64_t number, double gap)> iteration = {};  // of an equilibrium
};

struct Request {
  std::vector<Row> rows = {};
  Options options = {};
  std::vector<std::string> sums = {};   // edge columns to add up along each route
  std::string snap = "vertex";          // where coordinates go: "vertex", "edge" or "nearest"
  std::optional<double> max_snap = {};  // metres
  bool all_people = false;              // whom an `outbreak` ever infects, and not only the 20 most at risk
  Keywords keywords = {};               // any other option of `pathmill run`, such as a default for a column
  Monitor monitor = {};
};

struct Risk {
  Id person;
  double probability = 0;  // of being infected
};

// A break, a charge, or both at once.
struct RoutePause {
  std::size_t step = 0;  // of the path; it comes before that one
  Id vertex;
  double length = 0;
  bool is_break = false;
  double charged = 0;
};

// The new infections of one day of an outbreak: their mean over the runs, and quantiles.
struct Incidence {
  std::size_t day = 0;  // since the run's start
  double mean = 0;
  double p05 = 0;
  double p25 = 0;
  double median = 0;
  double p75 = 0;
  double p95 = 0;
};

struct FullAnswer : Answer {
  Row columns;                    // the further ones of an answers file, such as `kind`, `id` and `sum_toll`
  std::vector<Risk> people = {};  // of an `outbreak`, the likeliest first
  std::vector<RoutePause> pauses = {};
  // Of an `outbreak` on times that have a unit. A request of over 256 rows gets it only with `all_people`.
  std::vector<Incidence> incidence = {};
};

struct Response {
  std::vector<FullAnswer> answers;
  std::vector<std::string> warnings;
};

// The layers `cost`, `time` and `sum_NAME`, each with a row for each origin, in the order of the places.
struct CostMatrix {
  std::size_t origin_count = 0;
  std::size_t destination_count = 0;
  std::map<std::string, std::vector<double>> layers;

  double at(const std::string& layer, std::size_t origin, std::size_t destination) const {
    return layers.at(layer).at(origin * destination_count + destination);
  }
};

// The trips of one class of traffic: a table of `origin`, `destination` and `weight`, or an OMX or TNTP file.
struct TripClass {
  InputTable trips;
  std::string name = {};
  std::optional<double> car_units = {};  // the flow that one trip makes; 1 unless given
  std::string minimise = {};             // `time` unless given
  std::string avoid = {};
};

struct TrafficEquilibrium {
  std::vector<Row> flows;    // a row for each edge
  std::vector<double> gaps;  // after each iteration
  bool has_converged = false;
  std::vector<Id> zones;
  CostMatrix skims;  // between the zones, if the keyword `skims` is true
};

// Copies share the network and what has been prepared. Calls to solve may run concurrently.
class Network {
 public:
  // Any file that `pathmill run` reads without options.
  static Network load(const std::string& path);
  // As `pathmill import`, with its tables and options.
  static Network read(const InputTable& table, const Keywords& keywords = {}, const Monitor& monitor = {});
  static Network from_edges(const std::vector<Edge>& edges, bool directed = true,
                            const Keywords& keywords = {});
  static Network from_contacts(const std::vector<Contact>& contacts, bool directed = false,
                               const Keywords& keywords = {});

  std::size_t vertex_count() const;
  std::string describe() const;              // what `pathmill import` prints
  void save(const std::string& path) const;  // and what it writes

  // Builds all that any batch could use. Without it, each batch builds only what pays for itself.
  void prepare(int threads = 0);
  // The same from a file of `pathmill prepare`.
  void use_index(const std::string& path);
  // Writes such a file, and prepares first if that is needed.
  void save_index(const std::string& path);

  // In the order of the queries: one answer each, but one for every result of `front` and `reach`.
  std::vector<Answer> solve(const std::vector<Query>& queries, const Options& options = {}) const;
  // The same for any columns.
  Response ask(const Request& request) const;
  // The same for a file of queries, in place of the request's rows.
  Response ask_file(const std::string& path, const Request& request = {}) const;

  // As `pathmill tour`: each row is a stop. `columns` has `tour`, `stop`, `wait` and `late_by`.
  Response tour(const Request& request) const;

  // As `pathmill matrix`. Places have an `id`, or `lon` and `lat`.
  CostMatrix matrix(const InputTable& origins, const InputTable& destinations, const Keywords& keywords = {},
                    const Monitor& monitor = {}) const;
  // The same as a row for each pair that has a route. `within` and `nearest` keep only the near ones.
  std::vector<Row> pairs(const InputTable& origins, const InputTable& destinations,
                         const Keywords& keywords = {}, const Monitor& monitor = {}) const;
  // As `pathmill matrix --demand`: a row for each edge, with the trips that use it.
  std::vector<Row> flows(const InputTable& demand, const InputTable& origins, const InputTable& destinations,
                         const Keywords& keywords = {}, const Monitor& monitor = {}) const;
  // As `pathmill assign`.
  TrafficEquilibrium assign(const std::vector<TripClass>& demand, const Keywords& keywords = {},
                            const Monitor& monitor = {}) const;

  // As `pathmill trace`. Returns its tables by their names, such as "links" and "origins". If `folder` is
  // given, the files and the report are written there too.
  std::map<std::string, std::vector<Row>> trace(const InputTable& cases, const Keywords& keywords = {},
                                                const Monitor& monitor = {},
                                                const std::string& folder = {}) const;

 private:
  struct State;
  explicit Network(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace pathmill::v1
#pragma GCC visibility pop

namespace pathmill {
using namespace v1;
}  // namespace pathmill
