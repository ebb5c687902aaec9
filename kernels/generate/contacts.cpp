#include "kernels/generate/contacts.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "kernels/model/support/parallel.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t seconds_per_tick = 20;
constexpr std::uint64_t ticks_per_hour = 3600 / seconds_per_tick;
constexpr double chance_to_stay_together = 0.4;

// A kind of place where people meet.
struct Setting {
  double share;  // of the meetings
  std::size_t group_size;
  std::uint64_t opens;  // hour of the day
  std::uint64_t closes;
};

constexpr std::array<Setting, 3> settings{{
    {0.3, 3, 17, 23},
    {0.5, 20, 8, 17},
    {0.2, std::numeric_limits<std::size_t>::max(), 6, 22},
}};

class Population {
 public:
  Population(const ContactShape& shape, Random& random) : day_count_(shape.day_count) {
    for (auto& seats : seats_) {
      for (const VertexId person : IdRange<VertexId>(shape.person_count)) {
        seats.push_back(person);
        std::swap(seats.back(), seats[random.below(seats.size())]);
      }
    }
  }

  // Fills the rows from `row` on with one meeting, and returns the row after it.
  std::size_t add_meeting(ContactTable& contacts, std::size_t row, std::size_t end, Random& random) const {
    std::size_t kind = 0;
    for (double draw = random.fraction(); kind + 1 < settings.size() && draw >= settings[kind].share; ++kind)
      draw -= settings[kind].share;
    const Setting& setting = settings[kind];
    const auto& seats = seats_[kind];

    // The last group takes in those who are left over.
    const std::size_t usual_size = std::min(setting.group_size, seats.size());
    const std::size_t last_group = seats.size() / usual_size - 1;
    const std::size_t seat = random.below(seats.size());
    const std::size_t group = std::min(seat / usual_size, last_group);
    const std::size_t first = group * usual_size;
    const std::size_t size = group == last_group ? seats.size() - first : usual_size;
    std::size_t partner = first + random.below(size - 1);
    if (partner >= seat) ++partner;

    std::uint64_t tick = (random.below(day_count_) * 24 + setting.opens) * ticks_per_hour;
    tick += random.below((setting.closes - setting.opens) * ticks_per_hour);
    do {
      contacts.source[id_at<RowId>(row)] = seats[seat];
      contacts.target[id_at<RowId>(row)] = seats[partner];
      contacts.time[id_at<RowId>(row)] = {static_cast<double>(tick++ * seconds_per_tick)};
    } while (++row < end && random.chance(chance_to_stay_together));
    return row;
  }

 private:
  std::size_t day_count_;
  std::array<std::vector<VertexId>, settings.size()> seats_;  // neighbours form a group
};

}  // namespace

Network generate_contacts(const ContactShape& shape, std::uint64_t seed) {
  constexpr std::size_t most = std::numeric_limits<std::int32_t>::max();
  if (shape.person_count < 2 || shape.day_count < 1)
    throw std::invalid_argument("a contact network needs at least two people and one day");
  if (std::max({shape.person_count, shape.contact_count, shape.day_count}) > most)
    throw std::invalid_argument("a contact network has at most 2,147,483,647 people, contacts and days");

  Random random(seed);
  const Population population(shape, random);
  Network network;
  network.vertex_count = shape.person_count;
  ContactTable& contacts = network.contacts.emplace();
  contacts.directed = shape.is_directed;
  contacts.source.resize(shape.contact_count);
  contacts.target.resize(shape.contact_count);
  contacts.time.resize(shape.contact_count);
  const std::uint64_t row_seed = random.bits();
  parallel_chunks(shape.contact_count, light_chunk, [&](std::size_t row, std::size_t end) {
    Random own(Random(row_seed + row).bits());
    while (row < end) row = population.add_meeting(contacts, row, end, own);
  });
  return network;
}

}  // namespace pathmill
