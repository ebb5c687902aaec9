#include "jobs/roads/timed/timed_view.hpp"

#include <algorithm>

#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/timed/potentials/preprocess.hpp"

namespace pathmill {
namespace {

constexpr std::size_t most_shared_views = 12;
constexpr double rows_worth_a_view = cost_model::customisation_per_vertex / cost_model::settled_vertex;

// The sampled rows of one view.
struct ViewSample {
  std::shared_ptr<const TripTerms> terms;
  std::vector<timed::SampledTrip> trips;
  std::vector<double> wages;  // of its windows

  Multiplier usual_wage() {
    std::sort(wages.begin(), wages.end());
    return {wages.empty() ? 0 : wages[wages.size() / 2]};
  }
};

timed::SampledTrip sampled_trip(const Query& query, const TripTerms& terms, const Topology& topology) {
  const Fields& fields = query.fields;
  const VertexId target = topology.arrival(query.target);
  if (query.kind == Kind::latest)
    return {query.source,
            target,
            Instant{fields.number(Field::arrive_by)},
            Instant::never(),
            1,
            false,
            true,
            has_rules(query, terms)};
  const Instant depart{fields.number(Field::depart)};
  const bool is_window = query.kind == Kind::window;
  const Instant deadline = std::min(fields.instant_or(Field::arrive_by, Instant::never()),
                                    depart + fields.duration_or(Field::budget, Duration::infinite()));
  // A trip that is paid for seldom takes much longer than the fastest.
  const bool is_hurried = terms.wage.value > 0 && !fields.has(Field::depart_by);
  const double slack =
      is_window ? fields.number_or(Field::slack, is_hurried ? 0.25 : Duration::infinite().value) : 0;
  return {query.source, target, depart, deadline, 1 + slack, is_window, false, has_rules(query, terms)};
}

}  // namespace

TimedView::TimedView(const Network& network, const Topology& topology, const TripTerms& terms)
    : own_(terms.is_plain() ? std::nullopt : std::optional(view_of(network, terms))),
      graph_(own_ ? *own_ : network, topology),
      is_weighted_(terms.is_weighted()) {}

std::unique_ptr<timed::FastestRoutes> TimedView::lend_search() const {
  if (const std::scoped_lock lock(mutex_); spare_search_) return std::move(spare_search_);
  return std::make_unique<timed::FastestRoutes>(graph_, *preprocessing);
}

void TimedView::take_back(std::unique_ptr<timed::FastestRoutes> search) const {
  const std::scoped_lock lock(mutex_);
  if (keeps_a_search) spare_search_.swap(search);
}

TimedViews::TimedViews(const Network& network, const TermsCache& terms, std::span<const Query> sample,
                       std::size_t row_count, const SolveOptions& options, ArrayStore& store)
    : network_(network),
      terms_(terms),
      instructions_(options.instructions),
      topology_(topology_of(network, store)) {
  std::map<Name, ViewSample> by_name;
  for (const Query& query : sample) {
    const std::shared_ptr<const TripTerms> own = terms.terms_of(query);
    ViewSample& view = by_name[own->view];
    view.terms = own;
    view.trips.push_back(sampled_trip(query, *own, topology_));
    if (query.kind == Kind::window) view.wages.push_back(own->wage.value);
  }
  const double rows_each =
      static_cast<double>(row_count) / static_cast<double>(std::max<std::size_t>(sample.size(), 1));
  const auto rows_of = [&](const ViewSample& view) {
    return rows_each * static_cast<double>(view.trips.size());
  };
  ViewSample plain = std::move(by_name[Name()]);
  plain.terms = std::make_shared<TripTerms>();
  by_name.erase(Name());
  std::vector<ViewSample> views;
  for (auto& [name, view] : by_name) {
    if (view.trips.size() > 1 && rows_of(view) >= rows_worth_a_view) {
      views.push_back(std::move(view));
    } else if (name.first.empty()) {
      plain.trips.insert(plain.trips.end(), view.trips.begin(), view.trips.end());
    }
  }
  std::stable_sort(views.begin(), views.end(),
                   [](const ViewSample& a, const ViewSample& b) { return a.trips.size() > b.trips.size(); });
  views.resize(std::min(views.size(), most_shared_views));
  views.push_back(std::move(plain));

  // A program's small batches all prepare the same.
  if (ViewSample& only = views.back(); views.size() == 1 && options.has_index && !only.trips.empty() &&
                                       only.trips.size() < timed::most_survey_routes &&
                                       only.usual_wage().value == 0) {
    const auto kept =
        network.memo.find_or_make("timed/plain/" + std::to_string(index_of(instructions_)), [&] {
          auto view = std::make_shared<TimedView>(network, topology_, *only.terms);
          view->preprocessing = std::make_shared<timed::Preprocessing>(
              timed::preprocess(view->graph(), hierarchy_of(topology_, store), {only.trips, rows_of(only)},
                                instructions_, &store));
          view->keeps_a_search = network.memo.is_started();
          return view;
        });
    shared_[Name()] = *kept;
    lacks_wanted_hierarchy_ = !(*kept)->preprocessing->hierarchy;
    return;
  }

  // The views share the hierarchy, so their rows pay for it together.
  std::vector<timed::SampledTrip> all;
  std::size_t used_count = 0;
  for (const ViewSample& view : views) {
    shared_[view.terms->view] = std::make_shared<TimedView>(network, topology_, *view.terms);
    all.insert(all.end(), view.trips.begin(), view.trips.end());
    used_count += view.trips.empty() ? 0U : 1U;
  }
  std::optional<Hierarchy> hierarchy;
  if (!all.empty() &&
      (options.has_index || timed::is_hierarchy_worthwhile(
                                this->plain().graph(), {all, rows_each * static_cast<double>(all.size())}))) {
    hierarchy = hierarchy_of(topology_, store);
    lacks_wanted_hierarchy_ = !hierarchy;
  }
  for (ViewSample& view : views) {
    TimedView& made = *shared_[view.terms->view];
    const timed::BatchSample batch{view.trips, rows_of(view), view.usual_wage(),
                                   std::max<std::size_t>(used_count, 1)};
    made.preprocessing = std::make_shared<timed::Preprocessing>(
        timed::preprocess(made.graph(), view.trips.empty() ? std::nullopt : hierarchy, batch, instructions_,
                          view.terms->is_plain() ? &store : nullptr));
  }
}

const TimedView* TimedViews::lender_for(const TripTerms& terms) const {
  auto found = shared_.find(terms.view);
  if (found == shared_.end()) found = shared_.find({terms.view.first, ""});
  return found != shared_.end() ? found->second.get() : nullptr;
}

bool TimedViews::has_hierarchy(const TripTerms& terms) const {
  const TimedView* const lender = lender_for(terms);
  return lender != nullptr && lender->preprocessing->hierarchy;
}

std::shared_ptr<const TimedView> TimedViews::view_for(const TripTerms& terms) const {
  if (const auto found = shared_.find(terms.view); found != shared_.end()) return found->second;
  auto view = std::make_shared<TimedView>(network_, topology_, terms);
  const TimedView* const lender = lender_for(terms);
  view->preprocessing = lender != nullptr ? lender->preprocessing
                                          : std::make_shared<timed::Preprocessing>(timed::preprocess(
                                                view->graph(), std::nullopt, {{}, 1}, instructions_));
  return view;
}

std::span<const double> TimedViews::values_of(std::string_view column) const {
  const std::scoped_lock lock(mutex_);
  auto found = values_.find(column);
  if (found == values_.end()) found = values_.emplace(column, limited_by_edge(network_, column)).first;
  return found->second;
}

}  // namespace pathmill
