// wide_library COMMAND NETWORK TABLE ZONES [KEYWORD VALUE]...: one call of the C++ library for wide.py.
#include <iostream>
#include <pathmill/pathmill.hpp>
#include <string>
#include <vector>

int main(int count, char** words) {
  const std::vector<std::string> given(words, words + count);
  const std::string &command = given.at(1), &table = given.at(3), &zones = given.at(4);
  pathmill::Request request;
  request.options.threads = 1;
  for (std::size_t at = 5; at < given.size(); at += 2) {
    if (given[at] == "paths") {
      request.options.paths = given.at(at + 1) == "True";
    } else if (given.at(at + 1) == "True") {
      request.keywords.emplace_back(given[at], true);
    } else {
      request.keywords.emplace_back(given[at], given.at(at + 1));
    }
  }
  if (command == "import") {
    pathmill::Network::read(table, request.keywords);
    return 0;
  }
  const auto network = pathmill::Network::load(given.at(2));
  if (command == "run") {
    network.ask_file(table, request);
    return 0;
  }
  request.keywords.emplace_back("threads", 1);
  if (command == "matrix") {
    network.matrix(table, table, request.keywords);
  } else if (command == "pairs") {
    network.pairs(table, table, request.keywords);
  } else if (command == "flows") {
    network.flows(table, zones, zones, request.keywords);
  } else if (command == "assign") {
    network.assign({{table}}, request.keywords);
  } else if (command == "trace") {
    network.trace(table, request.keywords);
  } else {
    std::cerr << "no call for " << command << '\n';
    return 2;
  }
}
