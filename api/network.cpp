// The public Network, whose members make the calls of options/calls.hpp.

#include <algorithm>
#include <iterator>

#include "api/call.hpp"

namespace pathmill::v1 {
namespace {

void add_threads(Call& call, int threads) {
  if (threads > 0) call.add(Keyword("threads", threads));
}

template <class Link>
LoadedNetwork load_links(const std::vector<Link>& links, const std::string& sort, bool directed,
                         const Keywords& keywords) {
  Call call("load");
  call.set_flag(sort);
  call.set_flag(directed ? "directed" : "undirected");
  return call.add(Call::with_public_errors([&] { return table_of(links); })).add(keywords).run(calls::load);
}

Response answer(const LoadedNetwork& network, Call& call, const Request& request) {
  const Options& options = request.options;
  add_threads(call, options.threads);
  if (!options.paths) call.set_flag("no-paths");
  if (options.effort) call.add(Keyword("effort", std::max<std::uint64_t>(*options.effort, 1)));
  if (options.memory) call.add(Keyword("memory", std::max<std::size_t>(*options.memory, 1)));
  for (const std::string& column : request.sums) call.add(Keyword("sum", column));
  if (request.snap != Request().snap) call.add(Keyword("snap", request.snap));
  if (request.max_snap) call.add(Keyword("max_snap", *request.max_snap));
  if (request.all_people) call.set_flag("people");
  std::vector<FullAnswer> answers =
      call.add(request.keywords).run([&](const calls::Request& given, calls::Caller caller) {
        std::vector<FullAnswer> gathered;
        calls::solve(network, given, caller,
                     [&](const AnswerRows& rows) { append_public_answers(rows, gathered); });
        return gathered;
      });
  return {std::move(answers), std::move(call.warnings)};
}

CostMatrix public_matrix(calls::DenseMatrix& dense) {
  CostMatrix result{dense.layout.origin_count, dense.layout.destination_count, {}};
  for (std::size_t layer = 0; layer < dense.layers.size(); ++layer) {
    const Buffer<double> cells = std::move(dense.layers[layer]);
    result.layers[dense.layout.layers[layer]].assign(cells.begin(), cells.end());
  }
  return result;
}

}  // namespace

struct Network::State {
  LoadedNetwork loaded;

  static std::shared_ptr<const State> of(LoadedNetwork loaded) {
    return std::make_shared<State>(State{std::move(loaded)});
  }
};

Network::Network(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Network Network::load(const std::string& path) { return read(path); }

Network Network::read(const InputTable& table, const Keywords& keywords, const Monitor& monitor) {
  return Network(State::of(Call("load", monitor).add(table, "network").add(keywords).run(calls::load)));
}

Network Network::from_edges(const std::vector<Edge>& edges, bool directed, const Keywords& keywords) {
  return Network(State::of(load_links(edges, "edges", directed, keywords)));
}

Network Network::from_contacts(const std::vector<Contact>& contacts, bool directed,
                               const Keywords& keywords) {
  return Network(State::of(load_links(contacts, "contacts", directed, keywords)));
}

std::size_t Network::vertex_count() const { return state_->loaded.named->network.vertex_count; }

std::string Network::describe() const { return calls::describe(state_->loaded); }

void Network::save(const std::string& path) const {
  Call::with_public_errors([&] { calls::save(state_->loaded, path); });
}

void Network::prepare(int threads) {
  Call call("prepare");
  add_threads(call, threads);
  state_ = State::of(call.run([&](const calls::Request& request, calls::Caller /*caller*/) {
    return calls::prepare(state_->loaded, request);
  }));
}

void Network::use_index(const std::string& path) {
  state_ = State::of(Call("prepare")
                         .add(InputTable(path), "index")
                         .run([&](const calls::Request& request, calls::Caller caller) {
                           return calls::with_index(state_->loaded, request, caller);
                         }));
}

void Network::save_index(const std::string& path) {
  if (!state_->loaded.has_index) prepare();
  Call::with_public_errors([&] { calls::save_index(state_->loaded, path); });
}

std::vector<Answer> Network::solve(const std::vector<Query>& queries, const Options& options) const {
  Request request{{}, options};
  std::transform(queries.begin(), queries.end(), std::back_inserter(request.rows), row_of);
  std::vector<FullAnswer> answers = ask(request).answers;
  return {std::make_move_iterator(answers.begin()), std::make_move_iterator(answers.end())};
}

Response Network::ask(const Request& request) const {
  Call call("solve", request.monitor);
  const bool asks_everyone = std::ranges::any_of(
      request.keywords, [](const Keyword& keyword) { return keyword.name == "everyone"; });
  if (!asks_everyone || !request.rows.empty())
    call.add(table_of_queries(request.rows, state_->loaded.named->network));
  return answer(state_->loaded, call, request);
}

Response Network::tour(const Request& request) const {
  Call call("solve", request.monitor);
  call.add(table_of(request.rows, "the stops", {"tour", "vertex"})).add(Keyword("kind", "tour"));
  return answer(state_->loaded, call, request);
}

Response Network::ask_file(const std::string& path, const Request& request) const {
  if (!request.rows.empty()) throw Error("the file stands for the request's rows. Give one of them.");
  Call call("solve", request.monitor);
  return answer(state_->loaded, call.add(InputTable(path), "queries"), request);
}

CostMatrix Network::matrix(const InputTable& origins, const InputTable& destinations,
                           const Keywords& keywords, const Monitor& monitor) const {
  Call call("matrix", monitor);
  call.add(origins, "origins").add(destinations, "destinations").add(keywords);
  calls::DenseMatrix dense = call.run([&](const calls::Request& request, calls::Caller caller) {
    return calls::matrix(state_->loaded, request, caller);
  });
  return public_matrix(dense);
}

std::vector<Row> Network::pairs(const InputTable& origins, const InputTable& destinations,
                                const Keywords& keywords, const Monitor& monitor) const {
  Call call("pairs", monitor);
  call.add(origins, "origins").add(destinations, "destinations").add(keywords);
  return call.run([&](const calls::Request& request, calls::Caller caller) {
    std::vector<Row> result;
    calls::pairs(state_->loaded, request, caller,
                 [&](const AnswerRows& rows) { append_public_rows(rows, result); });
    return result;
  });
}

std::vector<Row> Network::flows(const InputTable& demand, const InputTable& origins,
                                const InputTable& destinations, const Keywords& keywords,
                                const Monitor& monitor) const {
  Call call("flows", monitor);
  call.add(origins, "origins").add(destinations, "destinations").add(keywords);
  std::visit([&](const auto& table) { call.add(Keyword("demand", table)); }, demand.content);
  return public_rows(call.run([&](const calls::Request& request, calls::Caller caller) {
    return calls::flows(state_->loaded, request, caller);
  }));
}

TrafficEquilibrium Network::assign(const std::vector<TripClass>& demand, const Keywords& keywords,
                                   const Monitor& monitor) const {
  Call call("assign", monitor);
  for (const TripClass& each : demand)
    std::visit([&](const auto& table) { call.add(Keyword("demand", table)); }, each.trips.content);
  // What no class sets is left to the keywords, which are for all.
  for (const auto& [name, member] :
       {std::pair("class", &TripClass::name), std::pair("minimise", &TripClass::minimise),
        std::pair("avoid", &TripClass::avoid)}) {
    if (std::ranges::count(demand, std::string(), member) == std::ssize(demand)) continue;
    for (const TripClass& each : demand) call.add(Keyword(name, each.*member));
  }
  if (std::ranges::any_of(demand, [](const TripClass& each) { return each.car_units.has_value(); })) {
    for (const TripClass& each : demand) call.add(Keyword("car_units", each.car_units.value_or(1)));
  }
  calls::TrafficEquilibrium found =
      call.add(keywords).run([&](const calls::Request& request, calls::Caller caller) {
        return calls::assign(state_->loaded, request, caller);
      });
  return {public_rows(found.flows), std::move(found.gaps), found.has_converged, std::move(found.zones),
          public_matrix(found.skims)};
}

std::map<std::string, std::vector<Row>> Network::trace(const InputTable& cases, const Keywords& keywords,
                                                       const Monitor& monitor,
                                                       const std::string& folder) const {
  Call call("trace", monitor);
  call.add(cases, "cases").add(keywords);
  if (!folder.empty()) call.add(InputTable(folder), "folder");
  std::map<std::string, std::vector<Row>> tables;
  for (const auto& [name, table] : call.run([&](const calls::Request&request, calls::Caller caller) {
         return calls::trace(state_->loaded, request, caller);
       }))
    tables[name] = public_rows(table);
  return tables;
}

}  // namespace pathmill::v1
