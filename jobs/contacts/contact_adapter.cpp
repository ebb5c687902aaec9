#include "jobs/contacts/contact_adapter.hpp"

#include <cmath>

#include "jobs/contacts/chain_check.hpp"
#include "jobs/contacts/contact_solver.hpp"

namespace pathmill {
namespace {

class ContactAdapter final : public Adapter {
 public:
  ContactAdapter(const Network& network, const SolveOptions& options)
      : network_(network), options_(options) {}

  Reason check(const Query& query) const override {
    if (!network_.contacts) return Reason::no_contacts;
    const int ends = (query.source != no_id<VertexId> ? 1 : 0) + (query.target != no_id<VertexId> ? 1 : 0);
    const int wanted = query.kind == Kind::reach ? 1 : 2;
    if (ends != wanted) return ends < wanted ? Reason::missing_value : Reason::unused_value;
    const Kernel kernel = kernel_for(query);
    const bool fits = kernel == Kernel::cascade || kernel == Kernel::sieve || kernel == Kernel::above_bound;
    return fits ? Reason::none : Reason::kernel_unfit;
  }

  void survey(std::span<const Query> block) override { is_needed_ = is_needed_ || !block.empty(); }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (is_needed_) index_ = index_contacts(network_, store);
    return {};
  }

  // A search from both ends is so local that queries gain nothing from sharing one.
  std::vector<Group> plan(std::span<const Query> block) const override {
    std::vector<Group> groups;
    groups.reserve(block.size());
    for (const Query& query : block) groups.push_back({{query}, kernel_for(query), work_for(query.kind)});
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return make_contact_solver(network_, index_, options_);
  }

  void prepare_index(ArrayStore& store) const override {
    if (network_.contacts) index_contacts(network_, store);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    return check_chain(network_, query, answer);
  }

 private:
  static Kernel kernel_for(const Query& query) {
    return query.forced_kernel == Kernel::none ? Kernel::cascade : query.forced_kernel;
  }

  // One front sees most contacts; two fronts meet after about the square root of them.
  double work_for(Kind kind) const {
    const auto contacts = static_cast<double>(network_.contacts->size());
    if (kind == Kind::reach) return 1 + contacts / 10;
    return 1 + std::sqrt(contacts) * (kind == Kind::fastest ? 2 : 0.2);
  }

  const Network& network_;
  SolveOptions options_;
  bool is_needed_ = false;
  ContactIndex index_;
};

}  // namespace

std::unique_ptr<Adapter> make_contact_adapter(const Network& network, const SolveOptions& options) {
  return std::make_unique<ContactAdapter>(network, options);
}

}  // namespace pathmill
