#include "options/query_options.hpp"

#include <fmt/format.h>

#include "options/import_options.hpp"

namespace pathmill {

// All limits and all tests to avoid count. Of any other default, the last does.
std::string typed_default(const Arguments& arguments, const std::string& name) {
  if (arguments.has(name) && arguments.texts(name).empty()) return "yes";  // a flag
  if (name == option_name(Field::avoid) && arguments.texts(name).size() > 1)
    return fmt::format("({})", fmt::join(arguments.texts(name), ") or ("));
  return name == option_name(Field::max) ? fmt::format("{}", fmt::join(arguments.texts(name), ","))
                                         : arguments.text(name);
}

Option option_for(Field field) {
  const FieldSpec& spec = spec_of(field);
  return {option_name(field), std::string(placeholder_of(spec.type)), std::string(spec.help),
          spec.type == FieldType::limits || field == Field::avoid};
}

OptionGroup query_option_group() {
  OptionGroup group{"Defaults for the queries' empty cells",
                    {{"source", "ID", "where the routes or chains start, such as a depot; or LON,LAT"},
                     {"target", "ID", "where they end"},
                     {"kind", "KIND", fmt::format("{}", fmt::join(kind_names, ", "))}}};
  for (const Field field : all_fields) {
    if (!is_implied(field)) group.options.push_back(option_for(field));
  }
  group.options.push_back(
      {"kernel", "NAME",
       fmt::format("force one of {}", fmt::join(std::span(kernel_names).subspan(1), ", "))});
  group.options.push_back({"snap", "MODE", snap_help});
  group.options.push_back(
      {"max-snap", "METRES", "coordinates farther than this from the network are invalid"});
  return group;
}

OptionGroup tour_option_group() {
  OptionGroup group = query_option_group();
  group.title = "Defaults for the stops' empty cells";
  std::erase_if(group.options, [](const Option& option) {
    const FieldSet unused = fields_where([&](Field field) { return option.name == option_name(field); }) &
                            ~fields_used_by(Family::itineraries, Kind::tour);
    return unused != 0 || option.name == "source" || option.name == "target" || option.name == "kind";
  });
  return group;
}

QueryOptions query_options(const Arguments& arguments) {
  QueryOptions options;
  for (const Field field : all_fields)
    options.defaults[index_of(field)] = typed_default(arguments, option_name(field));
  if (const auto kind = arguments.choice("kind", kind_names)) options.kind = id_at<Kind>(*kind);
  if (const auto kernel = arguments.choice("kernel", std::span(kernel_names).subspan(1))) {
    options.kernel = id_at<Kernel>(*kernel + 1);
  }
  options.snap = {id_at<SnapMode>(arguments.choice("snap", snap_mode_names).value_or(0)),
                  arguments.number("max-snap", 0)};
  options.text = import_options(arguments).text;
  options.source = arguments.text("source");
  options.target = arguments.text("target");
  options.kept = arguments.list("keep");
  return options;
}

}  // namespace pathmill
