#include "io/tables/formats/hdf5/hdf5_column.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <array>
#include <cfloat>
#include <cmath>
#include <cstring>

#include "io/files/encoding.hpp"
#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

[[noreturn]] void refuse_column(const Hdf5Column& column, std::string_view problem) {
  const std::string name = column.name.empty() ? "" : ", column " + in_quotes(column.name);
  throw InputError(fmt::format("{}{}: {}", column.label(), name, problem));
}

h5::Handle member_type(const Hdf5Column& column) {
  h5::Handle type = column.dataset->type();
  if (column.member.empty()) return type;
  const int index = column.dataset->check(H5Tget_member_index(type.id(), column.member.c_str()), "read");
  return column.dataset->own(H5Tget_member_type(type.id(), static_cast<unsigned>(index)), "read");
}

h5::Handle cell_type(const Hdf5Column& column) {
  h5::Handle type = member_type(column);
  if (H5Tget_class(type.id()) != H5T_ARRAY) return type;
  return column.dataset->own(H5Tget_super(type.id()), "read");
}

h5::Handle creation_list(const Hdf5Column& column) {
  return column.dataset->own(H5Dget_create_plist(column.dataset->id()), "read");
}

// An optional filter may have been skipped for every chunk, so this is asked only after a read has failed.
void refuse_missing_filter(const Hdf5Column& column) {
  const h5::Handle list = creation_list(column);
  for (int index = 0; index < H5Pget_nfilters(list.id()); ++index) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter = H5Pget_filter2(list.id(), static_cast<unsigned>(index), nullptr, nullptr,
                                               nullptr, name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    refuse_column(column, fmt::format("it is compressed with {}, for which HDF5 has no plugin here; write it "
                                      "again with gzip (complib=\"zlib\" in pandas), or set HDF5_PLUGIN_PATH",
                                      in_quotes(name.data())));
  }
}

// Reads "datetime64[us]" and "NUMPY:<m8[s]". Without a unit, pandas means nanoseconds.
void set_ticks(const Hdf5Column& column, std::string_view type, Cells& cells) {
  if (type.empty()) return;
  const bool is_date = type.starts_with("datetime64") || type.starts_with("NUMPY:<M8");
  const std::size_t open = type.find('[');
  const auto unit =
      open == std::string_view::npos ? "ns" : type.substr(open + 1, type.find_first_of(",]") - open - 1);
  const double seconds = unit == "M" ? 0 : parse_seconds(unit).value_or(0);
  if (seconds < 1e-9 || seconds > 1e9 ||
      (!is_date && !type.starts_with("timedelta64") && !type.starts_with("NUMPY:<m8"))) {
    refuse_column(column,
                  fmt::format("its type {} is unknown; store numbers or ISO 8601 text", in_quotes(type)));
  }
  cells.ticks = !is_date ? Ticks::duration : column.is_utc ? Ticks::utc_date : Ticks::local_date;
  cells.tick_nanoseconds = std::llround(seconds * 1e9);
}

std::map<std::int64_t, std::string> names_by_code(const h5::Handle& type) {
  std::map<std::int64_t, std::string> names;
  const h5::Handle base(H5Tget_super(type.id()));
  for (int index = 0; index < H5Tget_nmembers(type.id()) && h5::size_of(base) <= sizeof(std::int64_t);
       ++index) {
    std::int64_t value = 0;
    H5Tget_member_value(type.id(), static_cast<unsigned>(index), &value);
    H5Tconvert(base.id(), H5T_NATIVE_INT64, 1, &value, nullptr, H5P_DEFAULT);
    names[value] = h5::take_text(H5Tget_member_name(type.id(), static_cast<unsigned>(index)));
  }
  if (names.size() == 2 && lower_case(names.begin()->second) == "false") names.clear();
  return names;
}

}  // namespace

Hdf5ColumnReader::Hdf5ColumnReader(const Hdf5Column& column)
    : column_(&column), tick_type_(column.tick_type) {
  if (!column.refusal.empty()) refuse_column(column, column.refusal);
  const h5::Lock lock;
  type_ = cell_type(column);
  if (h5::Handle whole = member_type(column); H5Tget_class(whole.id()) == H5T_ARRAY)
    array_type_ = std::move(whole);
  const H5T_class_t sort = H5Tget_class(type_.id());
  const std::size_t bytes = h5::size_of(type_);
  const bool is_number =
      sort == H5T_FLOAT || (bytes <= 8 && (sort == H5T_INTEGER || sort == H5T_ENUM || sort == H5T_BITFIELD));
  if (sort == H5T_OPAQUE && bytes == 8) tick_type_ = h5::take_text(H5Tget_tag(type_.id())) + " ";
  if (sort == H5T_ENUM) enum_names_ = names_by_code(type_);
  if (sort == H5T_STRING ? bytes > 16 * max_id_bytes : !is_number && (sort != H5T_OPAQUE || bytes != 8)) {
    refuse_column(column, "its type is neither a number nor a short string; store it as one of them");
  }
  fill_value_ = h5::number_attribute(*column.dataset, "_FillValue");
  if (h5::number_attribute(*column.dataset, "scale_factor").value_or(1) != 1 ||
      h5::number_attribute(*column.dataset, "add_offset").value_or(0) != 0) {
    refuse_column(column,
                  "it is packed with netCDF's scale_factor or add_offset; store the values themselves");
  }
  if (column.categories == nullptr) return;
  if (column.categories->rows() / 1000 > stored_bytes(*column.categories)) {
    refuse_column(column, "its categories are missing; write the file again");
  }
  column.categories->encoding = column.encoding;
  category_reader_ = std::make_unique<Hdf5ColumnReader>(*column.categories);
  category_reader_->read(0, column.categories->rows(), categories_);
}

void Hdf5ColumnReader::read_raw(const h5::Handle& type, std::size_t first, std::size_t count,
                                void* values) const {
  const h5::Object& dataset = *column_->dataset;
  const std::size_t bytes = h5::size_of(type);
  const std::size_t width = array_type_ ? h5::size_of(array_type_) / h5::size_of(type_) : 1;
  const std::array<hsize_t, 1> array_shape{width};
  h5::Handle memory_type(array_type_ ? H5Tarray_create2(type.id(), 1, array_shape.data())
                                     : H5Tcopy(type.id()));
  if (!column_->member.empty()) {
    h5::Handle record = dataset.own(H5Tcreate(H5T_COMPOUND, width * bytes), "read");
    dataset.check(H5Tinsert(record.id(), column_->member.c_str(), 0, memory_type.id()), "read");
    memory_type = std::move(record);
  }
  std::array<hsize_t, 2> start{};
  std::array<hsize_t, 2> extent{1, 1};
  if (!array_type_) start[1 - column_->row_axis] = column_->element;
  start[column_->row_axis] = first;
  extent[column_->row_axis] = count;
  const h5::Handle stored = dataset.own(H5Dget_space(dataset.id()), "read");
  dataset.check(
      H5Sselect_hyperslab(stored.id(), H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr),
      "read");
  const h5::Handle memory(H5Screate_simple(H5Sget_simple_extent_ndims(stored.id()), extent.data(), nullptr));
  std::vector<char> arrays(width > 1 ? count * width * bytes : 0);
  try {
    dataset.check(H5Dread(dataset.id(), memory_type.id(), memory.id(), stored.id(), H5P_DEFAULT,
                          width > 1 ? arrays.data() : values),
                  "read");
  } catch (const InputError&) {
    refuse_missing_filter(*column_);
    throw;
  }
  for (std::size_t row = 0; width > 1 && row < count; ++row) {
    std::memcpy(static_cast<char*>(values) + row * bytes, &arrays[(row * width + column_->element) * bytes],
                bytes);
  }
}

void Hdf5ColumnReader::read_integers(std::size_t first, std::size_t count, Cells& cells) {
  const H5T_class_t sort = H5Tget_class(type_.id());
  const std::size_t bytes = h5::size_of(type_);
  const bool is_signed = sort != H5T_INTEGER || H5Tget_sign(type_.id()) != H5T_SGN_NONE;
  cells.type = is_signed || bytes < 8 ? CellType::integer : CellType::unsigned_integer;
  cells.integers.resize(count);
  const hid_t wide = sort == H5T_OPAQUE                ? type_.id()
                     : sort == H5T_BITFIELD            ? H5T_NATIVE_B64
                     : cells.type == CellType::integer ? H5T_NATIVE_INT64
                                                       : H5T_NATIVE_UINT64;
  read_raw(h5::Handle(H5Tcopy(wide)), first, count, cells.integers.data());
  set_ticks(*column_, tick_type_, cells);
  if (bytes == 4) {
    constexpr std::int64_t missing_in_r = std::numeric_limits<std::int32_t>::min();
    std::replace(cells.integers.begin(), cells.integers.end(), missing_in_r, missing_integer);
  }
  if (fill_value_ && cells.type == CellType::integer) {
    const auto is_fill = [&](std::int64_t value) { return static_cast<double>(value) == *fill_value_; };
    std::replace_if(cells.integers.begin(), cells.integers.end(), is_fill, missing_integer);
  }
  if (enum_names_.empty()) return;
  cells.type = CellType::text;
  cells.is_declared_text = true;
  cells.texts.clear();
  for (const std::int64_t value : cells.integers) {
    cells.texts.push_back(enum_names_.try_emplace(value, std::to_string(value)).first->second);
  }
}

void Hdf5ColumnReader::read_reals(std::size_t first, std::size_t count, Cells& cells) {
  cells.type = CellType::real;
  std::size_t stored_digits = 0;
  H5Tget_fields(type_.id(), nullptr, nullptr, nullptr, nullptr, &stored_digits);
  cells.binary_digits = std::min(DBL_MANT_DIG, static_cast<int>(stored_digits) + 1);
  cells.reals.resize(count);
  read_raw(h5::type_of<double>(), first, count, cells.reals.data());
  if (fill_value_) std::replace(cells.reals.begin(), cells.reals.end(), *fill_value_, std::nan(""));
  if (cells.binary_digits > FLT_MANT_DIG) return;
  parallel_for(count, [&](std::size_t row) {
    cells.reals[row] = widen_as_decimal(static_cast<float>(cells.reals[row]));
  });
}

// h5py, pandas and R declare bytes as ASCII, whatever they hold.
std::string Hdf5ColumnReader::decoded(std::string_view bytes) const {
  if (std::optional<std::string> text = decode(bytes, column_->encoding)) return std::move(*text);
  throw InputError(fmt::format("{}, the cell {}: {}", column_->label(), in_quotes(as_utf8(bytes)),
                               wrong_encoding(column_->dataset->file_name(), column_->encoding)));
}

void Hdf5ColumnReader::read_texts(std::size_t first, std::size_t count, Cells& cells) {
  texts_ = {};
  const bool is_utf8 = H5Tget_cset(type_.id()) == H5T_CSET_UTF8;
  h5::read_strings(
      type_, count, [&](const h5::Handle& type, void* values) { read_raw(type, first, count, values); },
      [&](std::string_view text) {
        is_utf8 || is_ascii(text) ? texts_.push_back(text) : texts_.push_back(decoded(text));
      });
  cells.type = CellType::text;
  cells.is_declared_text = true;
  cells.texts.resize(count);
  for (std::size_t row = 0; row < count; ++row) {
    cells.texts[row] = texts_[row] == column_->missing_text ? std::string_view() : texts_[row];
  }
}

void Hdf5ColumnReader::apply_categories(Cells& cells) const {
  const std::size_t known = column_->categories->rows();
  if (cells.type != CellType::integer)
    refuse_column(*column_, "its codes are no integers; write the file again");
  const std::vector<std::int64_t> codes = std::move(cells.integers);
  cells = {};
  static_cast<CellFormat&>(cells) = categories_;
  const auto look_up = [&](const auto& all, auto& values, auto blank) {
    for (const std::int64_t code : codes) {
      const auto index = static_cast<std::size_t>(code);
      values.push_back(index < known ? all[index] : blank);
    }
  };
  if (cells.type == CellType::text) return look_up(categories_.texts, cells.texts, std::string_view());
  if (cells.type == CellType::real) return look_up(categories_.reals, cells.reals, std::nan(""));
  look_up(categories_.integers, cells.integers, missing_integer);
}

void Hdf5ColumnReader::read(std::size_t first, std::size_t count, Cells& cells) {
  const h5::Lock lock;
  const H5T_class_t sort = H5Tget_class(type_.id());
  if (sort == H5T_FLOAT) {
    read_reals(first, count, cells);
  } else if (sort == H5T_STRING) {
    read_texts(first, count, cells);
  } else {
    read_integers(first, count, cells);
  }
  if (category_reader_ != nullptr) apply_categories(cells);
}

bool holds_numbers(const Hdf5Column& column) {
  if (!column.refusal.empty()) return false;
  if (column.categories != nullptr) return holds_numbers(*column.categories);
  const h5::Lock lock;
  const H5T_class_t sort = H5Tget_class(cell_type(column).id());
  return sort == H5T_INTEGER || sort == H5T_FLOAT || sort == H5T_ENUM || sort == H5T_BITFIELD;
}

std::size_t chunk_rows(const Hdf5Column& column) {
  const h5::Lock lock;
  const h5::Handle list = creation_list(column);
  std::array<hsize_t, 2> shape{1, 1};
  if (H5Pget_layout(list.id()) == H5D_CHUNKED) H5Pget_chunk(list.id(), 2, shape.data());
  return shape[column.row_axis];
}

std::size_t stored_bytes(const Hdf5Column& column) {
  const h5::Lock lock;
  if (H5Pget_layout(creation_list(column).id()) == H5D_VIRTUAL) return column.rows();
  return H5Dget_storage_size(column.dataset->id());
}

std::vector<std::string> read_names(const std::shared_ptr<const h5::Object>& dataset) {
  Hdf5Column column;
  column.dataset = dataset;
  if (dataset->shape().size() != 1 || column.rows() > max_table_columns) return {};
  Hdf5ColumnReader reader(column);
  Cells cells;
  reader.read(0, column.rows(), cells);
  std::vector<std::string> names(column.rows());
  for (std::size_t row = 0; row < names.size(); ++row) names[row] = cells.spelling(row);
  return names;
}

}  // namespace pathmill
