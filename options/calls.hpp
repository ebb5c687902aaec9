// What a program can ask of pathmill in memory. The Python module and the C++ library both make these calls,
// with the command's options under the command's names, so that all three read them with the same code.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/answers/matrix/matrix_file.hpp"
#include "io/tables/text_options.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "kernels/model/support/buffer.hpp"
#include "options/option.hpp"
#include "pipeline/engine/network_input.hpp"

namespace pathmill::calls {

// A call's operands and options. Where one names a file, it may name one of the tables instead.
struct Request {
  std::vector<std::string> operands = {};
  std::map<std::string, std::vector<std::string>> options = {};  // no values for a flag
  TablesInMemory tables = {};
};

// Who hears of a call's progress and warnings, and the flag that ends it early. The result of a call that was
// stopped must be discarded.
struct Caller {
  Observer& observer;
  std::atomic<bool>& stop;
};

// The options of the call of this name, such as "solve".
std::vector<Option> options_of(const std::string& call);

// Messages name an option as the command does. A program knows --max-wait as `max_wait`.
std::string with_keywords(std::string_view message);

// The operands are the network's tables.
LoadedNetwork load(const Request& request, Caller caller);
std::string describe(const LoadedNetwork& network);
void save(const LoadedNetwork& network, const std::string& path);

// These two give the network with all its structures. The operand of the second is the index.
LoadedNetwork prepare(const LoadedNetwork& network, const Request& request);
LoadedNetwork with_index(const LoadedNetwork& network, const Request& request, Caller caller);
void save_index(const LoadedNetwork& network, const std::string& path);

// Is shown a result's rows block by block, in their order, and at least once.
using TakeRows = std::function<void(const AnswerRows&)>;

// The operand is the table of queries. The flag "people" asks for everyone whom an outbreak infects.
void solve(const LoadedNetwork& network, const Request& request, Caller caller, const TakeRows& take);

struct DenseMatrix {
  MatrixLayout layout;
  std::vector<Buffer<double>> layers = {};  // each with a row for each origin
};

// The operands of these two are the origins, and perhaps the destinations.
DenseMatrix matrix(const LoadedNetwork& network, const Request& request, Caller caller);
// A row for each pair that has a route, and that `within` and `nearest` keep.
void pairs(const LoadedNetwork& network, const Request& request, Caller caller, const TakeRows& take);

// The same operands, and the option "demand". A row for each edge, with the trips that use it.
TableRows flows(const LoadedNetwork& network, const Request& request, Caller caller);

struct TrafficEquilibrium {
  TableRows flows = {};           // a row for each edge
  std::vector<double> gaps = {};  // after each iteration
  bool has_converged = false;
  DenseMatrix skims = {};               // if the flag "skims" asks for them
  std::vector<std::string> zones = {};  // the ids of their rows and columns
  bool has_text_zones = false;
};

// It has no operands. The option "demand" has a table for each class.
TrafficEquilibrium assign(const LoadedNetwork& network, const Request& request, Caller caller);

// The operands are the line list, and perhaps a folder for the files. Returns the tables by the names of
// those files. If `take_links` is given, it gets the links as answers with their paths, in place of that
// table.
std::map<std::string, TableRows> trace(const LoadedNetwork& network, const Request& request, Caller caller,
                                       const TakeRows& take_links = {});

}  // namespace pathmill::calls
