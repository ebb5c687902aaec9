// Attributes of one value. A reader returns nothing if the attribute is absent or of another sort.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/files/hdf5/object.hpp"

namespace pathmill::h5 {

bool has_attribute(const Object& object, const std::string& name);
std::vector<std::string> attribute_names(const Object& object);

std::optional<std::string> text_attribute(const Object& object, const std::string& name);
// Integers, floats, and enumerations such as h5py's booleans.
std::vector<std::string> text_list_attribute(const Object& object, const std::string& name);
std::optional<double> number_attribute(const Object& object, const std::string& name);

// Each replaces an attribute of that name.
void set_text(const Object& object, const std::string& name, const std::string& value);
void set_integer(const Object& object, const std::string& name, std::int64_t value);
void set_number(const Object& object, const std::string& name, double value);

// Every file that pathmill stores has this version. Raise it when an older release would misread one.
inline constexpr int format_version = 3;

// Sets the root attributes `format` and `format_version`.
void stamp_format(const Object& file, const std::string& format);
// Throws InputError if a newer release wrote the file.
void refuse_newer_format(const Object& file);

}  // namespace pathmill::h5
