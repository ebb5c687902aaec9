// From the rows that were read to the contacts of a network.
#pragma once

#include <cstddef>
#include <vector>

#include "io/networks/import/importer.hpp"

namespace pathmill {

// Until finish_contacts(), each stay is a contact of a person with themselves, with a column `place`.
void read_stays(Importer& importer, const Table& table);

// Once the vertices are numbered: pairs the stays, cuts intervals into steps, and drops short exposures, as
// the options say. Refuses options that have nothing to work on.
void finish_contacts(Importer& importer, const std::string& label);

// The steps of finish_contacts(). `label` names the table in messages.

// A stay without an end lasts until --as-of. Without that, nothing is known beyond the table's last time.
void close_open_stays(Importer& importer, const std::string& label);
void pair_stays(Importer& importer, const std::string& label);
void keep_long_exposures(Importer& importer, const std::string& label);

// Makes row i of the table what row rows[i] was.
void select_contacts(ContactTable& contacts, const std::vector<std::size_t>& rows);

// Lets the contacts happen `count` times, each the network's period later. An empty `count` is once.
void repeat_contacts(Importer& importer, const std::string& count);

}  // namespace pathmill
