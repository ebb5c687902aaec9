// The reading of a network and its index, for every job that has one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/answers/answer_encoder.hpp"
#include "io/networks/import/import_options.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/support/array_store.hpp"
#include "pipeline/engine/observer.hpp"

namespace pathmill {

struct NetworkInput {
  std::string path;
  ImportOptions import = {};
  std::string index = {};
  bool plans_for_index = true;  // else the kernels are chosen as if there were no index
};

// Copies share the network and its arrays.
struct LoadedNetwork {
  std::shared_ptr<const NamedNetwork> named;
  ArrayStore store = {};
  bool has_index = false;  // the structures count as built, so even one query should use them
};

LoadedNetwork load_network(const NetworkInput& input, Observer& observer);

// For a program, whose later queries may name any column.
LoadedNetwork import_whole_network(const std::vector<std::string>& paths, ImportOptions options,
                                   Observer& observer);

// Throws InputError if the index was made for another network. One that cannot be used leaves the store
// empty.
void use_index(LoadedNetwork& network, const std::string& path, Observer& observer);

// The edge columns of these names. Throws InputError for one that is
// missing.
std::vector<ColumnToSum> summed_columns(const NamedNetwork& named, const std::vector<std::string>& names);

// Parts of WorkIdentity::options, since a network's hash leaves out its further columns.
std::string identity_of_columns(const NamedNetwork& named);
std::string identity_of_sums(const NamedNetwork& named, const std::vector<std::string>& names);

}  // namespace pathmill
