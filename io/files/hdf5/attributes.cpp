#include "io/files/hdf5/attributes.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <utility>

#include "io/files/errors.hpp"
#include "io/files/hdf5/global_heap.hpp"

namespace pathmill::h5 {
namespace {

// The attribute and the number of its values, which is 0 if there is no such attribute.
std::pair<Handle, std::size_t> open_attribute(const Object& object, const std::string& name) {
  if (!has_attribute(object, name)) return {};
  Handle attribute = object.own(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT), "read an attribute of");
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.id())).id());
  return {std::move(attribute), static_cast<std::size_t>(object.check(count, "read an attribute of"))};
}

void set_attribute(const Object& object, const std::string& name, const Handle& type, const void* value) {
  const Lock lock;
  if (has_attribute(object, name)) object.check(H5Adelete(object.id(), name.c_str()), "write");
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute = object.own(
      H5Acreate2(object.id(), name.c_str(), type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT), "write");
  object.check(H5Awrite(attribute.id(), type.id(), value), "write");
}

herr_t collect_attribute_name(hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

bool has_attribute(const Object& object, const std::string& name) {
  const Lock lock;
  return object.check(H5Aexists(object.id(), name.c_str()), "read an attribute of") > 0;
}

std::vector<std::string> attribute_names(const Object& object) {
  const Lock lock;
  std::vector<std::string> names;
  object.check(
      H5Aiterate2(object.id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect_attribute_name, &names),
      "list the attributes of");
  std::sort(names.begin(), names.end());  // HDF5 frees stray pointers if it meets damage while it sorts
  return names;
}

std::vector<std::string> text_list_attribute(const Object& object, const std::string& name) {
  const Lock lock;
  const auto attribute = open_attribute(object, name);
  const Handle type(attribute.second > 0 ? H5Aget_type(attribute.first.id()) : -1);
  std::vector<std::string> texts;
  if (!type || H5Tget_class(type.id()) != H5T_STRING) return texts;
  if (attribute.second == 1 && H5Tis_variable_str(type.id()) > 0 && !is_heap_sound(object, attribute.first)) {
    throw InputError(fmt::format("{} is damaged: its attribute {} cannot be read. Copy or compute it again.",
                                 object.file_name(), name));
  }
  const auto read = [&](const Handle& wanted, void* values) {
    object.check(H5Aread(attribute.first.id(), wanted.id(), values), "read an attribute of");
  };
  read_strings(type, attribute.second, read, [&](std::string_view text) { texts.emplace_back(text); });
  return texts;
}

std::optional<std::string> text_attribute(const Object& object, const std::string& name) {
  const std::vector<std::string> texts = text_list_attribute(object, name);
  return texts.size() == 1 ? std::optional(texts[0]) : std::nullopt;
}

std::optional<double> number_attribute(const Object& object, const std::string& name) {
  const Lock lock;
  const auto [attribute, count] = open_attribute(object, name);
  double value = 0;
  if (count != 1 || H5Aread(attribute.id(), H5T_NATIVE_DOUBLE, &value) < 0) return std::nullopt;
  return value;
}

void set_text(const Object& object, const std::string& name, const std::string& value) {
  const char* text = value.c_str();
  set_attribute(object, name, variable_text_type(), static_cast<const void*>(&text));
}

void set_integer(const Object& object, const std::string& name, std::int64_t value) {
  set_attribute(object, name, type_of<std::int64_t>(), &value);
}

void set_number(const Object& object, const std::string& name, double value) {
  set_attribute(object, name, type_of<double>(), &value);
}

void stamp_format(const Object& file, const std::string& format) {
  set_text(file, "format", format);
  set_integer(file, "format_version", format_version);
}

void refuse_newer_format(const Object& file) {
  const double version = number_attribute(file, "format_version").value_or(0);
  if (version <= format_version) return;
  throw InputError(
      fmt::format("{}: a newer pathmill wrote this file (format_version {}, and this one reads up to {}). "
                  "Upgrade pathmill.",
                  file.file_name(), version, format_version));
}

}  // namespace pathmill::h5
