#include "jobs/contacts/chains/contact_adapter.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <optional>

#include "jobs/contacts/chains/chain_check.hpp"
#include "jobs/contacts/chains/contact_solver.hpp"

namespace pathmill {
namespace {

class ContactAdapter final : public Adapter {
 public:
  ContactAdapter(const Network& network, const SolveOptions& options)
      : network_(network),
        options_(options),
        has_ends_(network.contacts && has_lasting_contacts(*network.contacts)) {}

  Reason check(const Query& query) const override {
    if (!network_.contacts) return Reason::no_contacts;
    const bool has_source = query.source != no_id<VertexId>;
    const bool has_target = query.target != no_id<VertexId>;
    if (query.kind == Kind::reach || query.kind == Kind::size) {
      if (has_source == has_target) return has_source ? Reason::unused_value : Reason::missing_value;
    } else if (!has_source || (!has_target && query.kind != Kind::fastest)) {
      return Reason::missing_value;
    }
    if (!fault_of_limits(network_, query).empty()) return Reason::bad_value;
    const Kernel kernel = kernel_for(query);
    const bool is_algebraic = kernel == Kernel::sieve || kernel == Kernel::above_bound;
    return kernel == Kernel::cascade || (is_algebraic && !has_ends_) ? Reason::none : Reason::kernel_unfit;
  }

  std::string explain(const Query& query) const override { return fault_of_limits(network_, query); }

  void survey(std::span<const Query> block) override { is_needed_ = is_needed_ || !block.empty(); }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (is_needed_) prepared_ = PreparedContacts(network_, store);
    return {};
  }

  // A search from both ends is so local that queries gain nothing from sharing one. Counts share their
  // sweeps.
  std::vector<Group> plan(std::span<const Query> block) const override {
    std::vector<Group> groups;
    groups.reserve(block.size());
    std::map<SweepKey, std::size_t> filling;
    for (const Query& query : block) {
      if (query.kind == Kind::size) {
        const auto [entry, is_new] = filling.try_emplace(sweep_key_of(query), groups.size());
        if (!is_new && groups[entry->second].queries.size() < most_in_a_sweep(query)) {
          groups[entry->second].queries.push_back(query);
          groups[entry->second].work += work_for(query) / 8;
          continue;
        }
        entry->second = groups.size();
      }
      groups.push_back({{query}, kernel_for(query), work_for(query)});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return make_contact_solver(network_, prepared_, options_);
  }

  void prepare_index(ArrayStore& store) const override {
    if (network_.contacts) index_contacts(network_, store);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    if (query.kind == Kind::size) return check_size(network_, answer);
    std::optional<BoundTest> avoid;
    if (query.fields.has(Field::avoid)) avoid = avoid_test_of(network_, query);
    return check_chain(network_, query, answer,
                       [&](RowId row, Instant moment) { return avoid && avoid->passes_at(row, moment); });
  }

 private:
  static Kernel kernel_for(const Query& query) {
    return query.forced_kernel == Kernel::none ? Kernel::cascade : query.forced_kernel;
  }

  // All of a row but who its one end is.
  using SweepKey = std::array<std::uint64_t, field_count + 1>;
  static SweepKey sweep_key_of(const Query& query) {
    SweepKey key{};
    for (const Field field : all_fields)
      key[index_of(field)] = std::bit_cast<std::uint64_t>(query.fields.number(field));
    key.back() = 2 * index_of(kernel_for(query)) + (query.source == no_id<VertexId> ? 1 : 0);
    return key;
  }

  // The more of the work is left to each row's own search, the smaller a group, so that all threads get some.
  static std::size_t most_in_a_sweep(const Query& query) {
    if (query.fields.has(Field::max_hops)) return OriginSet::capacity / 32;
    const bool limits_waits = query.fields.has(Field::max_wait) || query.fields.has(Field::infectious);
    return OriginSet::capacity / (limits_waits ? 4 : 1);
  }

  // One frontier sees most contacts; two meet after about the square root of them.
  double work_for(const Query& query) const {
    const auto contacts = static_cast<double>(network_.contacts->size());
    if (query.source == no_id<VertexId> || query.target == no_id<VertexId>) return 1 + contacts / 10;
    return 1 + std::sqrt(contacts) * (query.kind == Kind::fastest ? 2 : 0.2);
  }

  const Network& network_;
  SolveOptions options_;
  bool has_ends_;
  bool is_needed_ = false;
  PreparedContacts prepared_;
};

}  // namespace

std::unique_ptr<Adapter> make_contact_adapter(const Network& network, const SolveOptions& options) {
  return std::make_unique<ContactAdapter>(network, options);
}

}  // namespace pathmill
